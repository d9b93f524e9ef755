import { cached } from '../../base/collections.js';
import { capitalised } from '../../base/text.js';
import { child, elements, text } from '../../fhir/elements.js';
import { CORE_STRUCTURES, coreDefinition, hasCoreDefinition } from './core.js';
import { applyElement, copyRule, emptyRule, type Rule } from './rule.js';

/** R4's types: which elements each has, and under which keys. No profile changes that. */

export interface CoreType {
  name: string;
  kind: string;
  isAbstract: boolean;
  /** Itself, and then the types that it derives from. */
  lineage: string[];
  root: Rule;
}

/** One element of a shape. */
export interface Member {
  /** Without `[x]`. */
  name: string;
  rule: Rule;
  position: number;
  repeats: boolean;
  isChoice: boolean;
  slots: Slot[];
}

/** One key of a shape, such as `valueQuantity`. */
export interface Slot {
  key: string;
  /** `_valueString`, for a primitive's id and extensions. */
  extraKey: string;
  type: string;
  member: Member;
  isPrimitive: boolean;
  isResource: boolean;
}

export interface Shape {
  type: string;
  /** The type, or the path of a backbone element. */
  path: string;
  /** Those of its type and, for a backbone element, of the element that defines it. */
  rules: Rule[];
  members: Member[];
  byName: Map<string, Member>;
  byKey: Map<string, Slot>;
}

const types = new Map<string, CoreType | undefined>();
const shapes = new Map<string, Shape>();

export function coreType(name: string): CoreType | undefined {
  if (types.has(name)) return types.get(name);
  return hasCoreDefinition('StructureDefinition', CORE_STRUCTURES + name)
    ? cached(types, name, () => readType(name))
    : undefined;
}

function readType(name: string): CoreType | undefined {
  const url = CORE_STRUCTURES + name;
  const definition = coreDefinition('StructureDefinition', url);
  if (!definition || definition.derivation === 'constraint') return undefined;

  const base = coreType(text(definition.baseDefinition)?.slice(CORE_STRUCTURES.length) ?? '');
  const root = base ? { ...copyRule(base.root, url, name), name } : emptyRule(name, name, url);
  for (const element of elements(child(definition, 'differential', 'element'))) {
    let rule = root;
    for (const part of String(element.id).split('.').slice(1)) {
      const { children, id } = rule;
      rule = cached(children, part, () => emptyRule(`${id}.${part}`, part, url));
    }
    applyElement(rule, element);
  }
  return {
    name,
    kind: String(definition.kind),
    isAbstract: definition.abstract === true,
    lineage: [name, ...(base?.lineage ?? [])],
    root,
  };
}

function isPrimitiveType(type: string): boolean {
  return type.charCodeAt(0) >= 97;
}

export function isResourceType(type: unknown): type is string {
  const known = typeof type === 'string' ? coreType(type) : undefined;
  return known?.kind === 'resource' && !known.isAbstract;
}

export function derivesFrom(type: string, ancestor: string): boolean {
  return type === ancestor || coreType(type)?.lineage.includes(ancestor) === true;
}

function toMember(rule: Rule, position: number): Member {
  const isChoice = rule.name.endsWith('[x]');
  const name = isChoice ? rule.name.slice(0, -3) : rule.name;
  const member: Member = { name, rule, position, repeats: Number(rule.max) > 1, isChoice, slots: [] };
  member.slots = (rule.types?.map(({ code }) => code) ?? ['BackboneElement']).map((type) => ({
    key: isChoice ? name + capitalised(type) : name,
    extraKey: `_${isChoice ? name + capitalised(type) : name}`,
    type,
    member,
    isPrimitive: isPrimitiveType(type),
    isResource: type === 'Resource',
  }));
  return member;
}

function toShape(type: string, path: string, rules: Rule[]): Shape {
  const members = rules.flatMap((rule) => [...rule.children.values()]).map(toMember);
  return {
    type,
    path,
    rules,
    members,
    byName: new Map(members.map((member) => [member.name, member])),
    byKey: new Map(members.flatMap(({ slots }) => slots).map((slot) => [slot.key, slot])),
  };
}

/** `type` must be one of R4's. */
export function shapeOfType(type: string): Shape {
  return shapes.get(type) ?? cached(shapes, type, () => toShape(type, type, [(coreType(type) as CoreType).root]));
}

export function coreRuleAt(id: string): Rule | undefined {
  const [type = '', ...parts] = id.split('.');
  return parts.reduce((rule, part) => rule?.children.get(part), coreType(type)?.root);
}

export function shapeOfSlot({ type, member: { rule } }: Slot): Shape {
  const defining = rule.contentReference ? (coreRuleAt(rule.contentReference) as Rule) : rule;
  if (defining.children.size === 0) return shapeOfType(type);
  return cached(shapes, defining.id, () => {
    const own = defining.types?.[0]?.code ?? type;
    return toShape(own, defining.id, [(coreType(own) as CoreType).root, defining]);
  });
}
