import { AssayError } from '../../base/errors.js';
import { lastSegment } from '../../feature/canonical.js';
import { child, elements, isElement } from '../../fhir/elements.js';
import { allHold, type Context } from '../context.js';
import type { Profile } from '../definitions/profile.js';
import type { Rule, Slicing, TypeRule } from '../definitions/rule.js';
import { type Member, type Shape, shapeOfSlot, shapeOfType } from '../definitions/shapes.js';
import { childrenOf, type Node } from '../node.js';
import { isInSlice, slicingOf } from '../slicing/slices.js';
import { hasData, standsForAbsence } from './presence.js';

/** The way from a record to the element that an id names. */

interface Step {
  /** An element's name, or the key of one type of a choice. */
  name: string;
  /** The slice, after any that it is a slice of. */
  slices: [Rule, Slicing][];
  /** It is optional, and not must-support. */
  mayBeLeftOut: boolean;
}

export interface Route {
  steps: Step[];
  /** Where the element may be a reference. */
  reference?: TypeRule;
  /** The profile that the reference must lead to, where the id names one. */
  target?: string;
  /** The value that it must have, where the id ends in `=value`. */
  value?: string;
}

interface Place {
  shapes: Shape[];
  rule?: Rule;
}

function slicesNamed(sliced: Rule | undefined, name: string, inherited?: Slicing): Step['slices'] {
  const slice = sliced?.slices.find(({ sliceName }) => sliceName === name || name.startsWith(`${sliceName}/`));
  if (!sliced || !slice) return [];
  const slicing = slicingOf(sliced, inherited);
  const finer = slice.sliceName === name ? [] : slicesNamed(slice, name, slicing);
  return slice.sliceName === name || finer.length ? [[slice, slicing], ...finer] : [];
}

function referenceOf(member: Member, ...rules: (Rule | undefined)[]): TypeRule | undefined {
  const stated = [...rules, member.rule].flatMap((rule) => (rule?.types ? [rule.types] : []));
  const references = stated.map((types) => types.find(({ code }) => code === 'Reference'));
  return references[0] && (references.find((each) => each?.targets.length) ?? references[0]);
}

/** One part of an id. `isNamed` is false where what follows its colon is neither a slice nor a type. */
function stepFrom({ shapes, rule }: Place, part: string) {
  const [name = '', sliceName, more] = part.split(':') as (string | undefined)[];
  const member = shapes.map(({ byName }) => byName.get(name.replace('[x]', ''))).find(Boolean);
  if (!member) return undefined;
  const own = rule?.children.get(member.rule.name);
  const slices = sliceName === undefined ? [] : slicesNamed(own, sliceName);
  const typed = member.isChoice ? member.slots.find(({ key }) => key === sliceName) : undefined;
  const reached = slices.at(-1)?.[0] ?? own;
  const slots = member.slots.filter(({ type }) => reached?.types?.some(({ code }) => code === type) ?? true);
  const held = member.slots[0]?.isResource ? (reached?.types ?? []).map(({ code }) => shapeOfType(code)) : [];
  return {
    step: {
      name: typed?.key ?? member.name,
      slices: typed ? [] : slices,
      mayBeLeftOut: !reached?.mustSupport && !reached?.min,
    },
    place: { rule: reached, shapes: [...held, ...(typed ? [typed] : slots).map(shapeOfSlot)] },
    reference: typed && typed.type !== 'Reference' ? undefined : referenceOf(member, reached, own),
    /** Where in the part the name of a target starts, if it has one. */
    targetAt:
      (sliceName !== undefined && !typed && !slices.length) || more !== undefined ? part.lastIndexOf(':') + 1 : 0,
  };
}

export function routeTo({ type, root }: Profile, written: string): Route | AssayError {
  const [id = '', value] = written.split('=');
  const [first, ...parts] = id.split('.');
  const missing = new AssayError(`it has no element ${id}`);
  const route: Route = { steps: [], value };
  let place: Place = { shapes: [shapeOfType(type)], rule: root };
  for (const [at, part] of parts.entries()) {
    const next = stepFrom(place, part);
    // A profile may speak of a primitive's value as of an element in it.
    if (!next)
      return part === 'value' && at > 0 && at === parts.length - 1 && place.rule?.children.has(part) ? route : missing;
    route.steps.push(next.step);
    route.reference = next.reference;
    place = next.place;
    if (next.targetAt === 0) continue;
    // A profile's name may have dots.
    const name = [part.slice(next.targetAt), ...parts.slice(at + 1)].join('.');
    route.target = route.reference?.targets.find((url) => lastSegment(url) === name);
    return route.target ? route : missing;
  }
  return first === type && route.steps.length ? route : missing;
}

export interface Reached {
  /** The values at the route's end that hold data. */
  nodes: Node[];
  /** The number of steps at which there was something. */
  depth: number;
  /** Some value may or may not be in a slice on the way. */
  isInDoubt: boolean;
}

/** A concept has its codes. */
function valuesOf({ type, value }: Node): string[] {
  return type === 'CodeableConcept'
    ? elements(child(value, 'coding')).map(({ code }) => String(code))
    : [String(value)];
}

export function follow(record: Node, { steps, value }: Route, context: Context): Reached {
  const reached = { nodes: [record], depth: 0, isInDoubt: false };
  for (const { name, slices } of steps) {
    const isOwn = (node: Node): boolean => {
      if (!node.slot?.isPrimitive && !isElement(node.value)) return false;
      const isIn = allHold(slices.map(([slice, slicing]) => isInSlice(node, slice, slicing, context)));
      reached.isInDoubt ||= isIn === undefined;
      return isIn === true;
    };
    const holders = reached.nodes.filter((node) => node.slot?.isPrimitive || !standsForAbsence(node));
    reached.nodes = holders.flatMap((node) => childrenOf(node, name)).filter(isOwn);
    if (reached.nodes.length === 0) return reached;
    reached.depth++;
  }
  const nodes = reached.nodes.filter(
    (node) => hasData(node) && (value === undefined || valuesOf(node).includes(value)),
  );
  return { ...reached, nodes };
}

/** Whether, with records that got no deeper than this, the element lies under a parent that a server may leave out. */
export function isUnderAbsentParent({ steps }: Route, depth: number): boolean {
  return steps.slice(depth, -1).some(({ mayBeLeftOut }) => mayBeLeftOut);
}
