import { child, text } from '../../fhir/elements.js';
import { targetTypes } from '../../profile/checks/references.js';
import type { Context } from '../../profile/context.js';
import { derivesFrom } from '../../profile/definitions/shapes.js';
import type { Node } from '../../profile/node.js';
import { parseRestful, resolve } from '../../profile/resolve.js';
import type { Route } from '../../profile/support/route.js';
import { localPath } from '../../search/references.js';
import type { Specimen } from './examiner.js';
import type { LinkState } from './facts.js';

/** One reference of a record. It holds ids, so it stays in memory. */
export interface Link {
  /** Equal for two that lead to the same place. Undefined for one that leads into its own record or Bundle. */
  address?: string;
  type?: string;
  /** Where that can be told without looking for its target. */
  state?: LinkState;
}

export function withoutHistory(address: string): string {
  return address.replace(/\/_history\/.*/, '');
}

/** Files and a server may use the same id for different records. */
export function addressOf(path: string, base: string | undefined): string {
  return base === undefined ? `files ${path}` : path;
}

/** Undefined for a reference with only an identifier or a display, which leads nowhere. */
export function linkOf(
  node: Node,
  route: Route,
  { base, home }: Pick<Specimen, 'base' | 'home'>,
  context: Context,
): { link: Link; inside?: Node } | undefined {
  const reference = text(child(node.value, 'reference'));
  if (reference === undefined) return undefined;
  const [inside] = resolve(node, reference, context);
  const restful = parseRestful(reference);
  const type = inside?.type ?? restful?.type;
  const allowed = route.reference && targetTypes(route.reference, context.library);
  const isWrong = type !== undefined && allowed?.some((each) => derivesFrom(type, each)) === false;
  if (inside) return { link: { type, state: isWrong ? 'wrong-type' : 'inside' }, inside };
  if (reference.startsWith('#')) return { link: { state: 'gone' } };

  const isLocal = restful && localPath(reference, base ?? home ?? '') !== undefined;
  const path = isLocal
    ? `${restful.type}/${restful.id}${restful.version ? `/_history/${restful.version}` : ''}`
    : undefined;
  const unfollowed = base === undefined ? 'lacking' : 'elsewhere';
  const state = isWrong ? 'wrong-type' : path ? undefined : unfollowed;
  return { link: { address: addressOf(path ?? reference, base), type, state } };
}
