import { asArray } from '../../base/collections.js';
import { AssayError } from '../../base/errors.js';
import { child, elements, isElement, text } from '../../fhir/elements.js';
import { codesOf, membershipOf } from '../checks/bindings.js';
import { targetTypes } from '../checks/references.js';
import { equalsFixed, matchesPattern } from '../checks/values.js';
import { allHold, anyHolds, type Context, type Maybe } from '../context.js';
import type { Library } from '../definitions/library.js';
import type { Rule } from '../definitions/rule.js';
import { derivesFrom } from '../definitions/shapes.js';
import { childrenOf, type Node } from '../node.js';
import { rootOfProfile } from '../plan.js';
import { parseRestful, resolve } from '../resolve.js';

/** Turns a slice and a discriminator into a test of a value. There is none where the slice says nothing at that path. */

export type Test = (node: Node, context: Context) => Maybe;

type Step = { name: string } | { url: string } | { type: string } | 'resolve';

const CANNOT_TELL: Test = () => undefined;
/** Profiles may refer to each other in a circle. */
const MOST_DEPTH = 12;

/** FHIR allows only names, `extension(url)`, `resolve()` and `ofType()`. Undefined for anything else. */
function parsePath(path: string): Step[] | undefined {
  const parts = path.match(/(?:[^.('"]+|\((?:'[^']*'|"[^"]*"|[^)'"])*\))+/g) ?? [];
  const steps = parts
    .filter((part) => part !== '$this')
    .map((part): Step | undefined => {
      const [, call, argument = ''] = /^(\w+)\(\s*['"]?(.*?)['"]?\s*\)$/.exec(part) ?? [];
      if (call === 'resolve') return 'resolve';
      if (call === 'extension') return { url: argument };
      if (call === 'ofType' || call === 'as') return { type: argument.replace(/^FHIR\./, '') };
      return /^\w+(?:\[x\])?$/.test(part) ? { name: part.replace('[x]', '') } : undefined;
    });
  return steps.includes(undefined) ? undefined : (steps as Step[]);
}

function every(tests: (Test | undefined)[]): Test | undefined {
  const [first, ...others] = tests.filter((test) => test !== undefined);
  return first && others.length
    ? (node, context) => allHold([first, ...others].map((test) => test(node, context)))
    : first;
}

function some(tests: (Test | undefined)[]): Test | undefined {
  if (tests.length < 2 || tests.includes(undefined)) return tests.length === 1 ? tests[0] : undefined;
  return (node, context) => anyHolds((tests as Test[]).map((test) => test(node, context)));
}

function take(node: Node, step: Exclude<Step, 'resolve'>): Node[] {
  if ('type' in step) return derivesFrom(node.type, step.type) ? [node] : [];
  if ('name' in step) return childrenOf(node, step.name);
  return childrenOf(node, 'extension').filter(({ value }) => child(value, 'url') === step.url);
}

function follow(node: Node, context: Context): Node | undefined {
  const reference = text(child(node.value, 'reference') ?? node.value);
  return reference === undefined ? undefined : resolve(node, reference, context)[0];
}

/** The URL that a slice of extensions stands for. */
function urlOfSlice({ children, types }: Rule): unknown {
  const url = children.get('url');
  return (
    url?.fixed ??
    url?.pattern ??
    (types?.[0]?.profiles.length === 1 ? types[0].profiles[0]?.replace(/\|.*/, '') : undefined)
  );
}

/** The rules for a step from a rule: the element's own, and those of its slices that must be there. */
function rulesAt(rule: Rule, step: Exclude<Step, 'resolve'>): Rule[] {
  const hasType =
    (type: string) =>
    ({ types }: Rule): boolean =>
      types?.length === 1 && types[0]?.code === type;
  if ('type' in step) return [rule, ...rule.slices.filter(hasType(step.type))];
  if ('url' in step)
    return rule.children.get('extension')?.slices.filter((slice) => urlOfSlice(slice) === step.url) ?? [];

  const choice = [...rule.children.values()].find(
    ({ name }) => name.endsWith('[x]') && step.name.startsWith(name.slice(0, -3)),
  );
  const own = rule.children.get(step.name) ?? choice;
  const isTelling = (slice: Rule): boolean => Number(slice.min) > 0 || (own === choice && own?.slices.length === 1);
  return own ? [own, ...own.slices.filter(isTelling)] : [];
}

/** What a fixed value or pattern has at the end of a path. */
function project(value: unknown, steps: Step[]): unknown[] {
  const [step, ...rest] = steps;
  if (step === undefined) return asArray(value);
  if (step === 'resolve' || 'type' in step) return step === 'resolve' ? [] : project(value, rest);
  const pick = (holder: Record<string, unknown>): unknown =>
    'url' in step
      ? elements(holder.extension).filter(({ url }) => url === step.url)
      : (holder[step.name] ??
        Object.entries(holder).find(
          ([key]) => key.startsWith(step.name) && /^[A-Z]/.test(key.slice(step.name.length)),
        )?.[1]);
  return elements(value).flatMap((holder) => project(pick(holder), rest));
}

class TestMaker {
  constructor(
    private readonly kind: string,
    private readonly library: Library,
  ) {}

  at(rule: Rule, steps: Step[], depth = 0): Test | undefined {
    if (depth > MOST_DEPTH) return undefined;
    const [step, ...rest] = steps;
    if (step === undefined) return this.atEnd(rule, depth);
    if (step === 'resolve') return this.throughReference(rule, rest, depth);
    if (this.kind === 'exists' && rest.length === 0)
      return this.existence(rule, step) ?? this.inTypeProfiles(rule, steps, depth);

    const below = rulesAt(rule, step).map((inner): Test | undefined => {
      const test = this.at(inner, rest, depth + 1);
      return test && ((node, context) => anyHolds(take(node, step).map((each) => test(each, context))));
    });
    const url =
      steps.length === 1 && 'name' in step && step.name === 'url' && rule.name.endsWith('xtension')
        ? urlOfSlice(rule)
        : undefined;
    if (url !== undefined) return ({ value }) => child(value, 'url') === url;
    return every([this.inPattern(rule, steps), ...below]) ?? this.inTypeProfiles(rule, steps, depth);
  }

  private existence(rule: Rule, step: Exclude<Step, 'resolve'>): Test | undefined {
    const rules = rulesAt(rule, step);
    const isDue = rules.some(({ min }) => Number(min) > 0);
    return isDue || rules[0]?.max === 0 ? (node) => take(node, step).length > 0 === isDue : undefined;
  }

  private inPattern({ fixed, pattern }: Rule, steps: Step[]): Test | undefined {
    const expected = ['value', 'pattern'].includes(this.kind) ? project(fixed ?? pattern, steps) : [];
    return expected.length
      ? ({ value }) => expected.every((each) => project(value, steps).some((own) => matchesPattern(own, each)))
      : undefined;
  }

  private inTypeProfiles({ types = [] }: Rule, steps: Step[], depth: number): Test | undefined {
    const roots = types.flatMap((type) => type.profiles.map((url) => rootOfProfile(this.library, url, type)));
    return some(roots.map((root) => (root instanceof AssayError ? CANNOT_TELL : this.at(root, steps, depth + 1))));
  }

  private throughReference({ types = [] }: Rule, rest: Step[], depth: number): Test | undefined {
    const [type] = types.filter(({ targets }) => targets.length);
    if (!type) return undefined;
    const allowed = targetTypes(type, this.library);
    const onTarget = some(
      type.targets.map((url): Test | undefined => {
        const profile = this.library.profile(url);
        if (profile instanceof AssayError) return CANNOT_TELL;
        return rest.length
          ? this.at(profile.root, rest, depth + 1)
          : (node, context) => context.conforms(node, profile.root);
      }),
    );
    if (!onTarget) return undefined;
    return (node, context) => {
      const target = follow(node, context);
      const named = target?.type ?? parseRestful(String(child(node.value, 'reference')))?.type;
      if (named && allowed && !allowed.some((each) => derivesFrom(named, each))) return false;
      if (named && allowed && this.kind === 'type' && rest.length === 0) return true;
      return target && onTarget(target, context);
    };
  }

  private atEnd(rule: Rule, depth: number): Test | undefined {
    const { types = [] } = rule;
    if (this.kind === 'type')
      return types.length
        ? (node) =>
            types.some(({ code }) => (node.slot?.isResource ? derivesFrom(node.type, code) : node.type === code))
        : undefined;
    if (this.kind !== 'profile') return this.byValue(rule, depth);

    const roots = types.flatMap((type) => type.profiles.map((url) => rootOfProfile(this.library, url, type)));
    const tests = roots.map(
      (root): Test => (root instanceof AssayError ? CANNOT_TELL : (node, context) => context.conforms(node, root)),
    );
    if (tests.length) return some(tests);
    return this.throughReference(rule, [], depth) ?? new TestMaker('type', this.library).atEnd(rule, depth);
  }

  private byValue(rule: Rule, depth: number): Test | undefined {
    const { fixed, pattern, bindings = [], children } = rule;
    if (fixed !== undefined) return ({ value }) => equalsFixed(value, fixed);
    if (pattern !== undefined) return ({ value }) => matchesPattern(value, pattern);

    // The value may be given part by part. Only a part that is fixed sets a slice apart.
    const hasFixed = (inner: Rule): boolean =>
      inner.fixed !== undefined ||
      inner.pattern !== undefined ||
      [...inner.children.values(), ...inner.slices].some(hasFixed);
    const parts = [...children.values()]
      .filter(hasFixed)
      .map(({ name }) => this.at(rule, [{ name: name.replace('[x]', '') }], depth + 1));
    const required = bindings.findLast(({ strength, isMaximum }) => strength === 'required' && !isMaximum);
    const byBinding: Test | undefined =
      required &&
      ((node, context) => {
        const membership = membershipOf(
          (isElement(node.value) || node.slot?.isPrimitive ? codesOf(node) : []) ?? [],
          required.valueSet,
          context,
        );
        return typeof membership === 'string' ? undefined : membership;
      });
    return every([...parts, byBinding]) ?? this.inTypeProfiles(rule, [], depth);
  }
}

export function testFor(
  slice: Rule,
  { type, path }: { type: string; path: string },
  library: Library,
): Test | undefined {
  const steps = parsePath(path);
  return steps ? new TestMaker(type, library).at(slice, steps) : CANNOT_TELL;
}
