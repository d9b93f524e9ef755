import { child, choice, choiceText, type Element, elements, flag, text, texts } from '../../fhir/elements.js';
import { CORE_STRUCTURES } from './core.js';

/** What one definition says of one element. A profile is a sparse tree of these, laid over the tree of its type. */
export interface Rule {
  /** As an ElementDefinition's id: `Observation.component:systolic.code`. */
  id: string;
  /** The last part of its path: `code`, or `value[x]`. */
  name: string;
  sliceName?: string;
  /** The URL of the definition that it belongs to. */
  source: string;
  min?: number;
  max?: number;
  types?: TypeRule[];
  /** The id of the element whose children it has. */
  contentReference?: string;
  fixed?: unknown;
  pattern?: unknown;
  minValue?: TypedValue;
  maxValue?: TypedValue;
  maxLength?: number;
  bindings?: Binding[];
  invariants?: Invariant[];
  limits?: Limits;
  /** In XML it is an attribute, so it has no id or extensions of its own. */
  isAttribute?: boolean;
  isModifier?: boolean;
  mustSupport?: boolean;
  /** The extensions on the ElementDefinition that are simply true, by URL. */
  marks?: string[];
  slicing?: Slicing;
  slices: Rule[];
  children: Map<string, Rule>;
  /** Why what the definition says below it cannot be applied. */
  fault?: string;
}

export interface TypeRule {
  code: string;
  profiles: string[];
  /** For a reference: what it may lead to, and where that must be. */
  targets: string[];
  aggregation: string[];
  versioning?: string;
  /** By profile: the id of the element in it that is meant, where that is not its root. */
  profileElements?: Record<string, string>;
  mustSupport?: boolean;
  mustSupportTargets: string[];
}

export interface TypedValue {
  type: string;
  value: unknown;
}

export interface Binding {
  strength: 'required' | 'extensible';
  valueSet: string;
  /** It bounds the codes that are given, and asks for none. */
  isMaximum?: boolean;
}

export interface Invariant {
  key: string;
  severity: 'error' | 'warning';
  expression: string;
  /** What it demands, in the profile's own words. */
  human?: string;
  /** It stands on an element, and not on the root. For an element that holds a resource, `%resource` is then the outer one. */
  isOnElement: boolean;
  source: string;
}

/** What standard extensions on an ElementDefinition demand. */
export interface Limits {
  minLength?: number;
  maxDecimalPlaces?: number;
  maxSize?: number;
  regex?: string;
  mimeTypes?: string[];
  mustHaveValue?: boolean;
  /** The extensions that may stand in for a value. */
  valueAlternatives?: string[];
}

export interface Slicing {
  discriminators: { type: string; path: string }[];
  isOrdered: boolean;
  rules: string;
}

export function emptyRule(id: string, name: string, source: string, sliceName?: string): Rule {
  return { id, name, sliceName, source, slices: [], children: new Map() };
}

/** A copy that belongs to another definition, and may stand at another place. */
export function copyRule(rule: Rule, source: string, id = rule.id): Rule {
  const below = (inner: Rule): Rule => copyRule(inner, source, id + inner.id.slice(rule.id.length));
  const children = new Map([...rule.children].map(([name, inner]) => [name, below(inner)]));
  return { ...rule, id, source, slices: rule.slices.map(below), children };
}

function named(holder: unknown, ending: string): Element[] {
  return elements(child(holder, 'extension')).filter(({ url }) => String(url).endsWith(ending));
}

const isMarked = (holder: unknown): boolean =>
  named(holder, 'elementdefinition-type-must-support').some((each) => flag(choice(each)?.value));

function readType(type: Element): TypeRule {
  const [profiles, targets] = [texts(type.profile), texts(type.targetProfile)];
  const extras = (name: string): unknown[] => [type[name]].flat();
  const within = profiles.flatMap((url, at) =>
    named(extras('_profile')[at], 'profile-element').map((each) => [url, String(choiceText(each))]),
  );
  return {
    code: choiceText(named(type, 'fhir-type')[0]) ?? String(type.code).replace(CORE_STRUCTURES, ''),
    profiles,
    targets,
    aggregation: texts(type.aggregation),
    versioning: text(type.versioning),
    profileElements: within.length ? Object.fromEntries(within) : undefined,
    mustSupport: isMarked(type) || undefined,
    mustSupportTargets: targets.filter((_, at) => isMarked(extras('_targetProfile')[at])),
  };
}

function readBindings(binding: unknown, { id }: Rule): Binding[] {
  const valueSet = text(child(binding, 'valueSet'));
  // R4 demands these units of every component of a vital sign, which rules out an oxygen flow rate. R5 mended that.
  const isErratum = id.startsWith('Observation.component') && valueSet?.includes('/ValueSet/ucum-vitals-common');
  const strength = isErratum ? 'extensible' : child(binding, 'strength');
  const own: Binding[] =
    valueSet && (strength === 'required' || strength === 'extensible') ? [{ strength, valueSet }] : [];
  const bound = (url: string | undefined): Binding[] =>
    url ? [{ strength: 'required', valueSet: url, isMaximum: true }] : [];
  const additional = [...named(binding, 'binding.additional'), ...named(binding, '/additional-binding')].flatMap(
    (extension) => {
      const part = (name: string): Element | undefined => elements(extension.extension).find(({ url }) => url === name);
      const purpose = choiceText(part('purpose'));
      // One that holds only in some usage, or for any one repeat, asks nothing of each value.
      const isGeneral = !part('usage') && choiceText(part('any')) !== 'true';
      const valueSet =
        isGeneral && ['required', 'maximum', 'extensible'].includes(purpose ?? '')
          ? choiceText(part('valueSet'))
          : undefined;
      // They come from R5, and R4 gives them no force.
      return valueSet ? [{ strength: 'extensible' as const, valueSet }] : [];
    },
  );
  return [...own, ...named(binding, 'maxValueSet').flatMap((each) => bound(choiceText(each))), ...additional];
}

function readInvariants(element: Element, { id, source }: Rule): Invariant[] {
  return elements(element.constraint).flatMap(({ key, severity, expression, human, source: origin }) =>
    text(expression)
      ? {
          key: String(key),
          severity: severity === 'warning' ? 'warning' : 'error',
          expression: String(expression),
          human: text(human),
          isOnElement: id.includes('.'),
          source: text(origin) ?? source,
        }
      : [],
  );
}

function readLimits(element: Element): Limits {
  const all = (ending: string): string[] =>
    [element, ...elements(element.type)]
      .flatMap((holder) => named(holder, ending))
      .flatMap((each) => choiceText(each) ?? []);
  const number = (ending: string): number | undefined => all(ending).map(Number)[0];
  const list = (ending: string): string[] | undefined => (all(ending).length ? all(ending) : undefined);
  const limits: Limits = {
    minLength: number('/minLength'),
    maxDecimalPlaces: number('/maxDecimalPlaces'),
    maxSize: number('/maxSize'),
    regex: all('/regex')[0],
    mimeTypes: list('/mimeType'),
    mustHaveValue: all('.mustHaveValue').includes('true') || undefined,
    valueAlternatives: list('.valueAlternatives'),
  };
  return Object.fromEntries(Object.entries(limits).filter(([, value]) => value !== undefined));
}

function readSlicing(slicing: Element, inherited: Slicing | undefined): Slicing {
  const discriminators = elements(slicing.discriminator).map(({ type, path }) => ({
    type: String(type),
    path: String(path),
  }));
  return {
    discriminators: discriminators.length ? discriminators : (inherited?.discriminators ?? []),
    isOrdered: flag(slicing.ordered) ?? inherited?.isOrdered ?? false,
    rules: text(slicing.rules) ?? inherited?.rules ?? 'open',
  };
}

/** A type that a profile restates keeps the profiles and targets of its base, unless it names its own. */
function narrowTypes(stated: TypeRule[], inherited: TypeRule[] = []): TypeRule[] {
  return stated.map((type) => {
    const base = inherited.find(({ code }) => code === type.code);
    if (!base) return type;
    return {
      ...type,
      profiles: type.profiles.length ? type.profiles : base.profiles,
      targets: type.targets.length ? type.targets : base.targets,
    };
  });
}

/** Adds what an ElementDefinition says to a rule. */
export function applyElement(rule: Rule, element: Element): void {
  const set = <K extends keyof Rule>(name: K, value: Rule[K] | undefined): void => {
    if (value !== undefined) rule[name] = value;
  };
  const count = (value: unknown): number | undefined => (/^\d+$/.test(String(value)) ? Number(value) : undefined);
  set('min', count(element.min));
  set('max', element.max === '*' ? Infinity : count(element.max));
  set('maxLength', count(element.maxLength));
  set('contentReference', text(element.contentReference)?.replace(/^.*#/, ''));
  set('fixed', choice(element, 'fixed')?.value);
  set('pattern', choice(element, 'pattern')?.value);
  set('minValue', choice(element, 'minValue'));
  set('maxValue', choice(element, 'maxValue'));
  set('isAttribute', texts(element.representation).includes('xmlAttr') || undefined);
  set('isModifier', flag(element.isModifier));
  set('mustSupport', flag(element.mustSupport));

  const types = elements(element.type).filter(({ code }) => text(code));
  if (types.length) rule.types = narrowTypes(types.map(readType), rule.types);
  if (element.slicing) rule.slicing = readSlicing(element.slicing as Element, rule.slicing);
  if (element.binding)
    rule.bindings = [
      ...(rule.bindings ?? []).filter(({ strength }) => strength === 'required'),
      ...readBindings(element.binding, rule),
    ];
  if (element.constraint) rule.invariants = [...(rule.invariants ?? []), ...readInvariants(element, rule)];

  const limits = element.extension || types.some(({ extension }) => extension) ? readLimits(element) : {};
  if (Object.keys(limits).length) rule.limits = { ...rule.limits, ...limits };
  const marks = elements(element.extension).filter(({ valueBoolean }) => valueBoolean === true);
  if (marks.length) rule.marks = [...(rule.marks ?? []), ...marks.map(({ url }) => String(url))];
}
