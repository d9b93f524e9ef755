import { cached, unique } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import { splitCanonical } from '../feature/canonical.js';
import type { Library } from './definitions/library.js';
import type { Binding, Invariant, Rule, TypeRule } from './definitions/rule.js';
import { derivesFrom, type Member, type Shape, type Slot, shapeOfSlot, shapeOfType } from './definitions/shapes.js';
import { invariantsOf } from './invariants/select.js';

/** All that a set of rules demands of a node, worked out once and then used for every node like it. */

export interface Sourced<T> {
  item: T;
  source: string;
}

const serials = new WeakMap<Rule, number>();
let lastSerial = 0;

function keyOf(rules: Rule[]): string {
  return rules.map((rule) => cached(serials, rule, () => ++lastSerial)).join();
}

function ruleById(rule: Rule, id: string): Rule | undefined {
  if (rule.id === id) return rule;
  const below = [...rule.slices, ...rule.children.values()].filter((each) => id.startsWith(each.id));
  return below.map((each) => ruleById(each, id)).find(Boolean);
}

/** The root of a type's profile, or the element of it that is meant. */
export function rootOfProfile(library: Library, url: string, { profileElements }: TypeRule): Rule | AssayError {
  const profile = library.profile(url);
  const id = profileElements?.[url];
  if (profile instanceof AssayError || id === undefined) return profile instanceof AssayError ? profile : profile.root;
  return ruleById(profile.root, id) ?? new AssayError(`${url} has no element ${id}`);
}

function hasValueRule({ fixed, pattern, minValue, maxValue, maxLength, limits, children }: Rule): boolean {
  return (
    [fixed, pattern, minValue, maxValue, maxLength, limits].some((each) => each !== undefined) || children.has('value')
  );
}

export class Plan {
  /** Those of R4 first. */
  readonly rules: Rule[];
  /** A rule that does not allow the node's type. */
  wrongType?: Rule;
  /** What could not be applied. */
  readonly gaps: Sourced<string>[] = [];
  /** Of each list of profiles, the node must meet one. */
  readonly alternatives: Sourced<TypeRule>[] = [];
  /** For a reference or canonical. */
  readonly targets: Sourced<TypeRule>[] = [];
  readonly valueRules: Rule[];
  readonly bindings: Sourced<Binding>[];
  readonly invariants: Invariant[];
  private readonly members: MemberPlan[] = [];
  private required?: MemberPlan[];

  constructor(
    readonly shape: Shape,
    given: Rule[],
    private readonly planner: Planner,
    /** Where types can differ, as in a choice or an element that holds a resource. */
    hasChoiceOfType: boolean,
  ) {
    const rules = new Set([...given.slice(0, 1), ...shape.rules, ...given]);
    for (const rule of rules) for (const root of this.readTypes(rule, hasChoiceOfType)) rules.add(root);
    this.rules = [...rules];
    for (const { fault, source } of this.rules)
      if (fault) this.gaps.push({ item: `A part of ${source} cannot be applied: ${fault}.`, source });

    this.valueRules = this.rules.filter(hasValueRule);
    const bindings = this.rules.flatMap(({ bindings: own = [], source }) => own.map((item) => ({ item, source })));
    const meaningOf = ({ item }: Sourced<Binding>): string =>
      `${item.isMaximum ? 'maximum' : item.strength} ${splitCanonical(item.valueSet).url}`;
    this.bindings = bindings.filter(
      (each, at) => bindings.findIndex((other) => meaningOf(other) === meaningOf(each)) === at,
    );
    this.invariants = invariantsOf(this.rules, planner.withWarnings);
  }

  /** Gives the roots of the profiles that the rule's type must meet. */
  private readTypes(rule: Rule, hasChoiceOfType: boolean): Rule[] {
    const { types, source } = rule;
    const { type } = this.shape;
    const isResource = derivesFrom(type, 'Resource');
    const fitting =
      types?.filter(({ code }) => !hasChoiceOfType || code === type || (isResource && derivesFrom(type, code))) ?? [];
    if (types && fitting.length === 0) this.wrongType ??= rule;
    const [first] = fitting;
    if (!first) return [];

    // A type may be listed twice, each time with other profiles or targets.
    const merged = (name: 'profiles' | 'targets'): string[] =>
      fitting.every((each) => each[name].length) ? unique(fitting.flatMap((each) => each[name])) : [];
    const item = { ...first, profiles: merged('profiles'), targets: merged('targets') };
    const isRestated =
      this.targets.some((known) => String(known.item.targets) === String(item.targets)) &&
      !item.aggregation.length &&
      !item.versioning;
    if ((item.targets.length || item.aggregation.length || item.versioning) && !isRestated)
      this.targets.push({ item, source });
    if (item.profiles.length > 1) this.alternatives.push({ item, source });
    if (item.profiles.length !== 1) return [];

    const root = rootOfProfile(this.planner.library, item.profiles[0] as string, item);
    if (root instanceof AssayError)
      this.gaps.push({ item: `The ${type === 'Extension' ? 'extension' : 'profile'} ${root.message}.`, source });
    else if (item.profileElements || derivesFrom(type, root.name)) return [root];
    else if (isResource) this.wrongType ??= { ...rule, types: [{ ...item, code: root.name }] };
    return [];
  }

  member(member: Member): MemberPlan {
    const known = this.members[member.position];
    if (known) return known;
    const rules = unique([member.rule, ...this.rules.flatMap(({ children }) => children.get(member.rule.name) ?? [])]);
    this.members[member.position] = new MemberPlan(member, rules, this.planner);
    return this.members[member.position] as MemberPlan;
  }

  /** The members that must be looked at even where they are absent. */
  get requiredMembers(): MemberPlan[] {
    this.required ??= this.shape.members.map((member) => this.member(member)).filter(({ isRequired }) => isRequired);
    return this.required;
  }
}

const needsAny = (rule: Rule): boolean => Number(rule.min) > 0 || rule.slices.some(needsAny);

export class MemberPlan {
  /** The rules with the highest minimum and the lowest maximum. */
  readonly least: Rule;
  readonly most: Rule;
  readonly sliced: Rule[];
  readonly isRequired: boolean;
  private readonly plans = new Map<string, Plan>();

  constructor(
    readonly member: Member,
    private readonly rules: Rule[],
    private readonly planner: Planner,
  ) {
    this.least = rules.reduce((best, rule) => ((rule.min ?? 0) > (best.min ?? 0) ? rule : best));
    this.most = rules.reduce((best, rule) => ((rule.max ?? Infinity) < (best.max ?? Infinity) ? rule : best));
    this.sliced = rules.filter(
      ({ slices, slicing }) => slices.length > 0 || (slicing?.rules === 'closed' && !member.isChoice),
    );
    this.isRequired = rules.some(needsAny);
  }

  /** `more` are the slices that a value is in, and the profiles that it names. */
  planFor(slot: Slot, type: string, more?: Rule[]): Plan {
    const key = more?.length ? `${type} ${keyOf(more)}` : type;
    const known = this.plans.get(key);
    if (known) return known;
    const shape = slot.isResource ? shapeOfType(type) : shapeOfSlot(slot);
    const plan = this.planner.plan(shape, [...this.rules, ...(more ?? [])], slot.isResource || this.member.isChoice);
    this.plans.set(key, plan);
    return plan;
  }
}

export class Planner {
  private readonly plans = new Map<string, Plan>();

  constructor(
    readonly library: Library,
    readonly withWarnings: boolean,
  ) {}

  plan(shape: Shape, rules: Rule[], hasChoiceOfType = false): Plan {
    return cached(this.plans, `${shape.path} ${keyOf(rules)}`, () => new Plan(shape, rules, this, hasChoiceOfType));
  }
}
