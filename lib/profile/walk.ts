import { AssayError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { listOf } from '../base/text.js';
import { type Element, isElement } from '../fhir/elements.js';
import { checkBindings } from './checks/bindings.js';
import { checkBundle } from './checks/bundle.js';
import { DATATYPE_CHECKS } from './checks/datatypes.js';
import { definitionOfExtension } from './checks/extensions.js';
import { checkPrimitive } from './checks/primitives.js';
import { checkCanonical, checkReference } from './checks/references.js';
import { checkElementId, checkResource, profilesOf } from './checks/resources.js';
import { checkValue } from './checks/values.js';
import { anyHolds, type Context } from './context.js';
import type { Rule } from './definitions/rule.js';
import { isResourceType, type Member, type Slot } from './definitions/shapes.js';
import { checkInvariants } from './invariants/check.js';
import { childrenOf, isResource, type Node, nodeAt } from './node.js';
import { type MemberPlan, type Plan, rootOfProfile } from './plan.js';
import { assignSlices } from './slicing/slices.js';

/** The one walk over a resource. It holds the structure to its shape, and calls every other check. */

const NO_NODES: Node[] = [];

export function checkNode(node: Node, plan: Plan, context: Context): void {
  const { findings } = context;
  const { wrongType } = plan;
  if (wrongType)
    findings.error(
      node,
      'type',
      `Its type must be ${listOf(wrongType.types?.map(({ code }) => code) ?? [])}, and not ${node.type}.`,
      { source: wrongType.source },
    );
  for (const { item, source } of plan.gaps) findings.unchecked(node, 'profile', item, { source });

  if (node.slot?.isPrimitive) {
    if (node.value !== undefined && !checkPrimitive(node, context)) return;
    if (node.extra || plan.requiredMembers.length) checkMembers(node, node.extra ?? {}, plan, context);
    if (node.type === 'canonical') checkCanonical(node, plan, context);
  } else {
    checkMembers(node, node.value as Element, plan, context);
    checkComplex(node, plan, context);
  }

  for (const rule of plan.valueRules) checkValue(node, rule, context);
  if (plan.bindings.length) checkBindings(node, plan, context);
  if (plan.invariants.length) checkInvariants(node, plan.invariants, context);
  if (plan.alternatives.length) checkAlternatives(node, plan, context);
}

function checkComplex(node: Node, plan: Plan, context: Context): void {
  if (node.type === 'Reference') checkReference(node, plan, context);
  else if (!isResource(node)) DATATYPE_CHECKS.get(node.type)?.(node, context, plan);
  else if (!context.isTrial) {
    checkResource(node, context);
    if (node.type === 'Bundle') checkBundle(node, context);
  }
}

function checkAlternatives(node: Node, plan: Plan, context: Context): void {
  for (const { item, source } of plan.alternatives) {
    const roots = item.profiles.map((url) => rootOfProfile(context.library, url, item));
    const holds = anyHolds(
      roots.map((root) => (root instanceof AssayError ? undefined : context.conforms(node, root))),
    );
    if (holds === false)
      context.findings.error(node, 'profile', `It must meet one of the profiles ${listOf(item.profiles)}.`, { source });
    if (holds === undefined)
      context.findings.unchecked(
        node,
        'profile',
        `Whether it meets one of ${listOf(item.profiles)} cannot be told from what is at hand.`,
        { source },
      );
  }
}

function checkMembers(node: Node, content: Element, plan: Plan, context: Context): void {
  const { byKey } = plan.shape;
  const seen: Member[] = [];
  for (const key in content) {
    if (content[key] === undefined) continue;
    const slot = byKey.get(key) ?? slotOfExtra(key, plan);
    if (!slot) reportUnknown(node, key, plan, context);
    if (!slot || seen.includes(slot.member)) continue;

    const { member } = slot;
    seen.push(member);
    const values = member.isChoice ? choicesOf(node, content, member, context) : valuesOf(node, content, slot, context);
    checkMember(node, plan.member(member), values, context);
  }

  for (const required of plan.requiredMembers)
    if (!seen.includes(required.member)) checkMember(node, required, NO_NODES, context);
  if (isResource(node)) return;
  if (content.id !== undefined) checkElementId(node, context);
  const isBare = node.value === undefined || !node.slot?.isPrimitive;
  if (isBare && seen.every(({ name }) => name === 'id'))
    context.findings.error(node, 'ele-1', 'An element must have a value or children.');
}

/** `_birthDate` holds the id and extensions of `birthDate`. */
function slotOfExtra(key: string, { shape }: Plan): Slot | undefined {
  const slot = key.startsWith('_') ? shape.byKey.get(key.slice(1)) : undefined;
  return slot?.isPrimitive && !slot.member.rule.isAttribute ? slot : undefined;
}

function reportUnknown(node: Node, key: string, { shape }: Plan, { findings }: Context): void {
  if (key === 'resourceType' && isResource(node)) return;
  const bare = key.replace(/^_/, '');
  const choice = shape.members.find(
    ({ isChoice, name }) => isChoice && bare.startsWith(name) && /^[A-Z]/.test(bare.slice(name.length)),
  );
  if (shape.byKey.has(bare))
    findings.error(node, 'unknown-element', `Only a primitive element has a ${key} beside it.`, {
      child: shape.byKey.get(bare)?.member.name,
    });
  else if (choice)
    findings.error(node, 'type', `Its type must be one of ${listOf(choice.slots.map(({ type }) => type))}.`, {
      child: choice.name,
      found: key,
    });
  else
    findings.error(
      node,
      'unknown-element',
      `${shape.path} has no such element.${didYouMean(key, shape.byKey.keys())}`,
      { child: key },
    );
}

function choicesOf(node: Node, content: Element, { name }: Member, context: Context): Node[] {
  const slots = new Set(childrenOf(node, name).map(({ slot }) => slot as Slot));
  // One that is null or an empty list has no children, and must still be reported.
  if (slots.size === 0)
    context.findings.error(node, 'empty', 'It may not be null or an empty list. Leave it out.', { child: name });
  return [...slots].flatMap((slot) => valuesOf(node, content, slot, context));
}

/** The values under one key, with any fault in how JSON holds them reported. */
function valuesOf(parent: Node, content: Element, slot: Slot, context: Context): Node[] {
  const { findings } = context;
  const { name, repeats } = slot.member;
  const given = content[slot.key];
  const extra = slot.isPrimitive ? content[slot.extraKey] : undefined;
  if (extra === undefined && given !== null && Array.isArray(given) === repeats) {
    if (!repeats) return [nodeAt(parent, slot, given, undefined, undefined)];
    if ((given as unknown[]).length)
      return (given as unknown[]).map((value, index) => nodeAt(parent, slot, value, undefined, index));
  }

  const parts = [given, extra].filter((part) => part !== undefined);
  if (parts.some((part) => part === null || (Array.isArray(part) && part.length === 0)))
    findings.error(parent, 'empty', 'It may not be null or an empty list. Leave it out.', { child: name });
  else if (parts.some((part) => Array.isArray(part) !== repeats))
    findings.error(parent, 'type', repeats ? 'It must be a list.' : 'It must not be a list.', { child: name });
  else if (repeats && parts.length === 2 && (given as unknown[]).length !== (extra as unknown[]).length)
    findings.warning(parent, 'syntax', `The lists ${slot.key} and ${slot.extraKey} should be equally long.`, {
      child: name,
    });
  if ([extra].flat().some((each) => each != null && (!isElement(each) || Object.keys(each).length === 0)))
    findings.error(parent, 'type', `${slot.extraKey} must hold an object, with an id or extensions.`, { child: name });
  return childrenOf(parent, slot.key);
}

function checkMember(parent: Node, plan: MemberPlan, values: Node[], context: Context): void {
  const { least, most, member } = plan;
  const { findings } = context;
  if (values.length < (least.min ?? 0))
    findings.error(
      parent,
      'cardinality',
      least.min === 1
        ? 'It is required, and missing.'
        : `It must appear at least ${least.min} times, and not ${values.length}.`,
      { child: member.name, source: least.source },
    );
  if (values.length > (most.max ?? Infinity))
    findings.error(
      parent,
      'cardinality',
      most.max === 0
        ? 'It is not allowed.'
        : `It may appear at most ${most.max === 1 ? 'once' : `${most.max} times`}, and not ${values.length} times.`,
      { child: member.name, source: most.source },
    );

  const sound = values.every(isWellFormed)
    ? values
    : values.filter((node) => isWellFormed(node) || reportMalformed(node, context));
  const slices = plan.sliced.length ? assignSlices(parent, plan, sound, context) : undefined;
  for (const node of sound) {
    const named = rulesNamedBy(node, context);
    const own = slices?.get(node);
    const more = own && named ? [...own, ...named] : (own ?? named);
    checkNode(node, plan.planFor(node.slot as Slot, node.type, more), context);
  }
}

function isWellFormed({ slot, value, extra, type }: Node): boolean {
  if (slot?.isPrimitive) return value !== undefined || extra !== undefined;
  return isElement(value) && (!slot?.isResource || isResourceType(type));
}

function reportMalformed(node: Node, { findings }: Context): false {
  if (node.value === undefined) findings.error(node, 'empty', 'It may not be null. Leave it out.');
  else if (!isElement(node.value))
    findings.error(node, 'type', `It must be an object, of type ${node.type}.`, { found: node.value });
  else
    findings.error(node, 'type', 'It must be a resource, of one of the types of FHIR R4.', {
      found: node.value.resourceType,
    });
  return false;
}

/** The definitions that a value names itself: an extension's, or the profiles of a resource. */
function rulesNamedBy(node: Node, context: Context): Rule[] | undefined {
  if (node.type === 'Extension') return definitionOfExtension(node, context);
  return node.slot?.isResource && !context.isTrial ? profilesOf(node, context).map(({ root }) => root) : undefined;
}
