import { groupBy } from '../base/collections.js';
import { listOf } from '../base/text.js';
import {
  CHANGE_KINDS,
  type Change,
  type Comparison,
  type Result,
  type RunResults,
  requirementKey,
} from '../run/results.js';

/** How reports tell what changed since the baseline. */

export function changeHeadline({ changes, unchanged, notCompared }: Comparison): string {
  if (notCompared && changes.length + unchanged === 0) return 'No target was judged, so nothing could be compared.';
  const kinds = groupBy(changes, ({ kind }) => kind);
  const counts = CHANGE_KINDS.flatMap((kind) => (kinds.has(kind) ? `${kinds.get(kind)?.length} ${kind}` : []));
  const headline = `${kinds.has('regressed') ? '' : 'No regression: '}${[...counts, `${unchanged} unchanged`].join(', ')}.`;
  return notCompared ? `${listOf(notCompared)} could not be compared. Of the others: ${headline}` : headline;
}

export function moveOf({ before, after, byUpgrade, waiverExpired }: Change): string {
  if (waiverExpired) return `${after}, and its waiver expired on ${waiverExpired}`;
  if (before === 'pass' && after === 'pass') return 'pass, now only claimed';
  if (before) return after ? `${before} → ${after}` : `was ${before}`;
  return `${after}, ${byUpgrade ? 'brought by the upgrade' : 'not in the baseline'}`;
}

export function changeFinder({ comparison }: RunResults): (target: string, result: Result) => Change | undefined {
  const changes = new Map(comparison?.changes.map((change) => [`${change.target}\n${requirementKey(change)}`, change]));
  return (target, result) => (changes.size ? changes.get(`${target}\n${requirementKey(result)}`) : undefined);
}
