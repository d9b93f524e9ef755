import { cached } from '../../base/collections.js';
import { AssayError } from '../../base/errors.js';
import { child, choiceText, type Element, elements, text, texts } from '../../fhir/elements.js';
import { CORE_STRUCTURES } from './core.js';
import { applyElement, copyRule, emptyRule, type Rule, type Slicing } from './rule.js';
import { coreType, derivesFrom, type Member, type Shape, type Slot, shapeOfSlot, shapeOfType } from './shapes.js';

/** A StructureDefinition that constrains one of R4's types, with all that it inherits from other profiles. */
export interface Profile {
  url: string;
  version?: string;
  type: string;
  root: Rule;
  /** The profiles that it derives from, the nearest first, and those that it imposes. */
  bases: string[];
  imposed: string[];
  /** For an extension: where it may stand. */
  contexts: { type: string; expression: string }[];
  contextInvariants: string[];
}

/** Gives a profile, or why there is none. */
export type FindProfile = (canonical: string) => Profile | AssayError;

const BY_TYPE: Slicing = { discriminators: [{ type: 'type', path: '$this' }], isOrdered: false, rules: 'open' };

/** A rule, and the element of R4 that it is about. */
interface Place {
  rule: Rule;
  /** Undefined at the root. */
  member?: Member;
}

class TreeBuilder {
  /** The places of the last element, from the root down. Without ids, an element belongs to the slice before it. */
  private open: Place[];

  constructor(
    private readonly root: Rule,
    private readonly type: string,
    private readonly options: { goesByIds: boolean; isDifferential: boolean; find: FindProfile },
  ) {
    this.open = [{ rule: root }];
  }

  add(element: Element): void {
    const id = text(element.id) ?? '';
    const names = (text(element.path) ?? id.replace(/:[^.]*/g, '')).split('.');
    if (!derivesFrom(this.type, names[0] as string))
      throw new AssayError(`its element ${names.join('.')} does not start with its type, ${this.type}`);
    const idParts = id.split('.');
    const places = this.open.slice(0, 1);
    for (let depth = 1; depth < names.length; depth++) {
      const isLast = depth === names.length - 1;
      const byId = this.options.goesByIds && idParts.length === names.length;
      const named = isLast && element.sliceName ? text(element.sliceName) : byId && idParts[depth]?.split(':')[1];
      const last = !byId && !isLast && this.open[depth - 1] === places.at(-1) ? this.open[depth] : undefined;
      const place = this.descend(places.at(-1) as Place, names[depth] as string, named || undefined, last);
      if (!place) return;
      places.push(place);
    }
    this.open = places;
    this.apply(places, element);
  }

  private apply(places: Place[], element: Element): void {
    const { rule } = places.at(-1) as Place;
    applyElement(rule, element);
    const sliced = places.at(-2)?.rule.children.get(rule.name);
    // Some profiles state the slicing on the first slice.
    if (
      sliced &&
      sliced !== rule &&
      rule.slicing &&
      sliced.slices.includes(rule) &&
      (!sliced.slicing || sliced.slicing === BY_TYPE)
    )
      sliced.slicing = rule.slicing;
  }

  private descend(
    parent: Place,
    name: string,
    sliceName: string | undefined,
    last: Place | undefined,
  ): Place | undefined {
    const shape = this.shapeAt(parent);
    const member = shape.byName.get(name.replace(/\[x\]$/, '')) ?? shape.byKey.get(name)?.member;
    const isPrimitiveValue = name === 'value' && coreType(shape.type)?.kind === 'primitive-type';
    if (!member && !isPrimitiveValue) {
      parent.rule.fault = `it constrains ${parent.rule.id}.${name}, which is no element of ${shape.path === 'Element' ? 'all the types there' : shape.path}`;
      return undefined;
    }
    const slot = member?.isChoice ? shape.byKey.get(name) : undefined;
    if (last && last.member === member && (!slot || last.rule.types?.some(({ code }) => code === slot.type)))
      return last;

    this.takeInTypeProfile(parent.rule);
    const own = member?.rule.name ?? name;
    const rule = cached(parent.rule.children, own, () => emptyRule(`${parent.rule.id}.${own}`, own, this.root.source));
    if (slot) return { rule: this.typeSlice(rule, slot, parent), member };
    const typed = member?.isChoice && sliceName ? shape.byKey.get(sliceName) : undefined;
    if (typed) return { rule: this.typeSlice(rule, typed), member };
    return { rule: sliceName ? this.slice(rule, sliceName) : rule, member };
  }

  private slice(sliced: Rule, sliceName: string): Rule {
    const cut = sliceName.lastIndexOf('/');
    const holder = cut > 0 ? this.slice(sliced, sliceName.slice(0, cut)) : sliced;
    const known = holder.slices.find((slice) => slice.sliceName === sliceName);
    if (known) return known;
    const slice = emptyRule(`${sliced.id}:${sliceName}`, sliced.name, sliced.source, sliceName);
    holder.slices.push(slice);
    return slice;
  }

  /** `valueQuantity` is short for a slice of `value[x]`. An extension that names its value so has no other type. */
  private typeSlice(choice: Rule, { key, type }: Slot, parent?: Place): Rule {
    const isOnlyType = choice.types?.length === 1 && choice.types[0]?.code === type;
    const known = choice.slices.find(({ types }) => types?.length === 1 && types[0]?.code === type);
    if (known || (parent && isOnlyType)) return known ?? choice;
    const slice = this.slice(choice, key);
    choice.slicing ??= BY_TYPE;
    applyElement(slice, { type: [{ code: type }] });
    if (parent && this.shapeAt(parent).type === 'Extension' && this.options.isDifferential)
      choice.types = choice.slices.flatMap(({ types }) => types ?? []);
    return slice;
  }

  /** A differential may go on to constrain the slices of an extension or datatype profile that it uses. */
  private takeInTypeProfile(rule: Rule): void {
    const [type, ...others] = rule.types ?? [];
    if (
      !this.options.isDifferential ||
      rule.children.size > 0 ||
      others.length ||
      type?.profiles.length !== 1 ||
      type.profileElements
    )
      return;
    const profile = this.options.find(type.profiles[0] as string);
    if (!(profile instanceof AssayError)) rule.children = copyRule(profile.root, rule.source, rule.id).children;
  }

  /** Below an element of several types, only what they all have can be constrained. */
  private shapeAt({ rule, member }: Place): Shape {
    if (!member) return rule === this.root ? shapeOfType(this.type) : shapeOfType('Element');
    const codes = rule.types?.map(({ code }) => code);
    const [first] = member.slots as [Slot];
    if (first.isResource)
      return shapeOfType(codes?.length === 1 && coreType(codes[0] as string) ? (codes[0] as string) : 'Resource');
    const [slot, ...others] = member.isChoice
      ? member.slots.filter(({ type }) => codes?.includes(type) ?? true)
      : [first];
    return slot && others.length === 0 ? shapeOfSlot(slot) : shapeOfType('Element');
  }
}

/** From its snapshot if it has one, and else from its differential and its base. Throws where that cannot be done. */
export function buildProfile(definition: Element, find: FindProfile): Profile {
  const [url, type] = [String(definition.url), String(definition.type)];
  const snapshot = elements(child(definition, 'snapshot', 'element'));
  const baseUrl = text(definition.baseDefinition);
  if (!coreType(type) || definition.kind === 'logical')
    throw new AssayError(`it is for ${type}, which is no type of FHIR R4`);

  const isOnCore =
    baseUrl === undefined || coreType(baseUrl.replace(/\|.*/, '').replace(CORE_STRUCTURES, '')) !== undefined;
  const found = isOnCore || snapshot.length ? undefined : find(baseUrl);
  if (found instanceof AssayError) throw new AssayError(`it has no snapshot, and its base ${found.message}`);
  if (found && found.type !== type) throw new AssayError(`it is for ${type}, and its base for ${found.type}`);

  const root = found ? copyRule(found.root, url) : emptyRule(type, type, url);
  const listed = snapshot.length ? snapshot : elements(child(definition, 'differential', 'element'));
  const goesByIds = listed.some(({ id, sliceName, path }) => String(id).includes(':') && (!sliceName || !path));
  const builder = new TreeBuilder(root, type, { goesByIds, isDifferential: snapshot.length === 0, find });
  for (const element of listed) builder.add(element);

  const contexts = elements(definition.context).map((each) => ({
    type: String(each.type),
    expression: String(each.expression),
  }));
  const imposed = elements(definition.extension).filter((each) => String(each.url).endsWith('imposeProfile'));
  return {
    url,
    version: text(definition.version),
    type,
    root,
    bases: isOnCore ? [] : [baseUrl.replace(/\|.*/, ''), ...(found?.bases ?? [])],
    imposed: [...imposed.flatMap((each) => choiceText(each) ?? []), ...(found?.imposed ?? [])],
    contexts: contexts.length ? contexts : (found?.contexts ?? []),
    contextInvariants: texts(definition.contextInvariant),
  };
}
