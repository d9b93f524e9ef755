import { unique } from '../../base/collections.js';
import { AssayError } from '../../base/errors.js';
import { listOf } from '../../base/text.js';
import type { Element } from '../../fhir/elements.js';
import { anyHolds, type Context } from '../context.js';
import { CORE_STRUCTURES } from '../definitions/core.js';
import type { Library } from '../definitions/library.js';
import type { Profile } from '../definitions/profile.js';
import type { TypeRule } from '../definitions/rule.js';
import { derivesFrom, isResourceType } from '../definitions/shapes.js';
import { profileOf } from '../findings.js';
import { containerOf, type Node, resourceOf } from '../node.js';
import type { Plan, Sourced } from '../plan.js';
import { parseRestful, placeOf, resolve } from '../resolve.js';

const typesByRule = new WeakMap<TypeRule, string[] | undefined>();

/** The types that a reference may lead to. Undefined if that is any, or cannot be told. */
export function targetTypes(rule: TypeRule, library: Library): string[] | undefined {
  if (typesByRule.has(rule)) return typesByRule.get(rule);
  const types = rule.targets.map((url) => {
    const definition = profileOf(url) === undefined ? undefined : library.find('StructureDefinition', url);
    return profileOf(url) === undefined ? url.slice(CORE_STRUCTURES.length) : definition && String(definition.type);
  });
  const known =
    types.length && !types.includes(undefined) && !types.includes('Resource') ? unique(types as string[]) : undefined;
  typesByRule.set(rule, known);
  return known;
}

function checkTargetProfiles(node: Node, target: Node, { item, source }: Sourced<TypeRule>, context: Context): void {
  const profiles = item.targets.map((url) => context.library.profile(url));
  const fitting = profiles.filter(
    (each): each is Profile => !(each instanceof AssayError) && derivesFrom(target.type, each.type),
  );
  if (fitting.some(({ url }) => profileOf(url) === undefined)) return;
  const missing = profiles.find((each) => each instanceof AssayError);
  const holds = anyHolds([...fitting.map(({ root }) => context.conforms(target, root)), missing ? undefined : false]);
  const urls = listOf(fitting.length ? fitting.map(({ url }) => url) : item.targets);
  if (holds === false)
    context.findings.error(node, 'reference-profile', `What it refers to must meet ${urls}.`, { source });
  if (holds === undefined && missing)
    context.findings.unchecked(node, 'reference-profile', `The profile of its target, ${missing.message}.`, { source });
}

function checkMode(
  node: Node,
  reference: string,
  isFound: boolean,
  { item, source }: Sourced<TypeRule>,
  { findings }: Context,
): void {
  const { aggregation, versioning } = item;
  const isContained = reference.startsWith('#');
  // A resource that stands alone may be on its way into a Bundle.
  const isBundled = !isContained && (isFound || placeOf(node) === undefined);
  const holds = { contained: isContained, referenced: !isContained, bundled: isBundled };
  if (aggregation.length && !aggregation.some((mode) => holds[mode as keyof typeof holds]))
    findings.error(node, 'reference', `What it refers to must be ${aggregation.join(' or ')}.`, {
      found: reference,
      source,
    });
  if (!isContained && versioning === (reference.includes('/_history/') ? 'independent' : 'specific'))
    findings.error(
      node,
      'reference',
      versioning === 'specific' ? 'It must name a version.' : 'It may name no version.',
      { found: reference, source },
    );
}

/** Tells whether the type is allowed. */
function checkType(node: Node, type: string, { item, source }: Sourced<TypeRule>, context: Context): boolean {
  const allowed = targetTypes(item, context.library);
  if (!allowed || allowed.some((each) => derivesFrom(type, each))) return true;
  context.findings.error(node, 'reference-type', `It must refer to ${listOf(allowed)}, and not to ${type}.`, {
    source,
  });
  return false;
}

export function checkReference(node: Node, plan: Plan, context: Context): void {
  const { findings } = context;
  const { reference: given, type: statedUri } = node.value as Element;
  const reference = typeof given === 'string' ? given : undefined;
  if (reference !== undefined && /\s/.test(reference.split('?')[0] as string))
    findings.error(node, 'reference', 'It must be a URL, with no white space.', {
      child: 'reference',
      found: reference,
    });
  const [target, second] = reference === undefined ? [] : resolve(node, reference, context);
  if (reference?.startsWith('#') && !(reference === '#' ? resourceOf(node) !== containerOf(node) : target))
    findings.error(
      node,
      'ref-1',
      'A local reference must lead to a contained resource, or from one to its container.',
      { found: reference },
    );

  const stated = typeof statedUri === 'string' ? statedUri.replace(CORE_STRUCTURES, '') : undefined;
  const named =
    reference === undefined ? undefined : (parseRestful(reference)?.type ?? /^(\w+)\?/.exec(reference)?.[1]);
  const [type, other] = unique([target?.type, named, stated].filter(isResourceType));
  if (other) findings.error(node, 'reference-type', `It says that it refers to ${other}, and leads to ${type}.`);

  for (const rule of plan.targets) {
    if (type && !checkType(node, type, rule, context)) return;
    if (reference !== undefined) checkMode(node, reference, target !== undefined, rule, context);
    if (target && !second) checkTargetProfiles(node, target, rule, context);
  }
}

/** Only a contained target can be seen. */
export function checkCanonical(node: Node, plan: Plan, context: Context): void {
  const { value } = node;
  if (typeof value !== 'string' || !value.startsWith('#')) return;
  const [target] = resolve(node, value, context);
  if (target) plan.targets.every((rule) => checkType(node, target.type, rule, context));
  else context.findings.error(node, 'reference', 'A fragment must lead to a contained resource.', { found: value });
}
