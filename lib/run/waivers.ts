import { AssayError, attempt } from '../base/errors.js';
import { matchesWildcard } from '../base/text.js';
import { withoutVersion } from '../feature/canonical.js';
import { parseExpression } from '../feature/expression.js';
import { isPacked, packed } from './packed.js';
import type { Result, RunResults } from './results.js';
import { outcomeOf } from './verdict.js';

export interface Waiver {
  /** A requirement's id; `*` stands for any run of characters. */
  id: string;
  reason: string;
  /** The last day on which it holds, in UTC, as YYYY-MM-DD. */
  expires: string;
  target?: string;
  suite?: string;
}

/** Turns `fail` and `warn` into `waived`, as of the day on which the run started. Names each waiver that did nothing. */
export function applyWaivers(run: RunResults, waivers: Waiver[]): RunResults {
  const today = (run.startedAt as string).slice(0, 10);
  const tracked = waivers.map((waiver) => {
    // `read@Patient` will do for `read@Patient(true)`, and one edition of a profile for a requirement of any.
    const parsed = attempt(() => parseExpression(waiver.id, { defaultTrue: true }).text);
    return {
      waiver,
      ids: parsed instanceof AssayError ? [waiver.id] : [waiver.id, parsed, withoutVersion(parsed)],
      matched: false,
      needed: false,
    };
  });
  const targets = run.targets.map((target) => {
    const own = tracked.filter(({ waiver }) => matchesWildcard(waiver.target ?? '*', target.name));
    if (own.length === 0) return target;
    if (target.outcome === 'error') {
      // Nothing is known of this target, so nothing can be said against its waivers.
      for (const each of own) Object.assign(each, { matched: true, needed: true });
      return target;
    }
    const results = target.results.map((result): Result => {
      const isGap = result.verdict === 'fail' || result.verdict === 'warn';
      const matching = own.filter(
        ({ waiver, ids }) =>
          matchesWildcard(waiver.suite ?? '*', result.suite) && ids.some((id) => matchesWildcard(id, result.id)),
      );
      for (const each of matching)
        Object.assign(each, { matched: true, needed: each.needed || isGap || result.verdict === 'inconclusive' });
      const held = isGap ? matching.find(({ waiver }) => waiver.expires >= today)?.waiver : undefined;
      if (held)
        return { ...result, verdict: 'waived', waiver: { id: held.id, reason: held.reason, expires: held.expires } };
      const waiverExpired = matching
        .map(({ waiver }) => waiver.expires)
        .sort()
        .at(-1);
      return isGap && waiverExpired ? { ...result, waiverExpired } : result;
    });
    const waived = { ...target, outcome: outcomeOf(results, target.halted), results };
    return isPacked(target) ? packed(waived) : waived;
  });
  const notes = tracked.flatMap(({ waiver, matched, needed }) => {
    const name = `The waiver of ${waiver.id}${waiver.target ? ` for ${waiver.target}` : ''}`;
    if (waiver.expires < today) return `${name} expired on ${waiver.expires}, and no longer holds.`;
    if (!matched) return `${name} matches nothing${run.filters ? ' in this selection' : ''}. Check its id and target.`;
    return needed ? [] : `${name} matches nothing that fails. It can be removed.`;
  });
  const all = [...(run.notes ?? []), ...notes];
  return { ...run, targets, notes: all.length ? all : undefined };
}
