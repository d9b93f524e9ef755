import { groupBy } from '../../base/collections.js';
import { featureOf } from '../../feature/catalogue.js';
import { isAboutRecords } from '../../feature/records.js';
import type { ProbeMode } from '../../probe/settings.js';
import { isClaimedPass } from '../../run/basis.js';
import type { Result } from '../../run/results.js';

/** What would settle a result that is unconfirmed, or only claimed. */

/** The features of each kind of probe. The probes' own tables are too heavy to load for this; a test holds the two together. */
export const TRIED_BY = {
  read: `resource read vread search-type search-system history-type history-system history-instance security.cors format
    operation conditionalRead searchParam searchCombination searchInclude searchRevInclude searchPost searchPaging refersTo
    searchMultipleOr searchMultipleAnd searchForm searchComparator`.split(/\s+/),
  write: `batch transaction create update patch delete updateCreate versioning readHistory conditionalCreate
    conditionalUpdate conditionalPatch conditionalDelete`.split(/\s+/),
};

export function flagThatTries(result: Result): ProbeMode | undefined {
  const { feature, expression, answer, verdict, when } = result;
  if (verdict === 'inconclusive' && answer !== 'unknown') return when?.includes('refersTo') ? 'read' : undefined;
  const { from } = featureOf(feature);
  if (from === 'export' || from === 'auth') return from;
  if (isAboutRecords(result)) return 'data';
  if (feature === 'operation' && /export\b/.test(expression)) return undefined;
  if (TRIED_BY.read.includes(feature)) return 'read';
  return TRIED_BY.write.includes(feature) ? 'write' : undefined;
}

/** What could be added to a run: a probe, or a flag that takes a value. */
export type Remedy = ProbeMode | '--patient' | '--group' | '--attestations';

function remedyFor(result: Result, probes: readonly string[]): Remedy | undefined {
  if (result.feature === 'attest') return '--attestations';
  const flag = flagThatTries(result);
  const isOn = flag === 'read' ? probes.length > 0 : probes.includes(flag ?? '');
  if (flag && !isOn) return flag;
  return (['--patient', '--group'] as const).find((each) => result.reason.includes(each));
}

/** How many open SHALLs and SHOULDs each remedy could settle. `probes` are those that the target had. */
export function remediesOf(results: Result[], probes: readonly string[]): Map<Remedy, number> {
  const open = results.filter(
    (result) => result.expectation !== 'MAY' && (result.verdict === 'inconclusive' || isClaimedPass(result)),
  );
  const groups = [...groupBy(open, (result) => remedyFor(result, probes))];
  return new Map(groups.flatMap(([remedy, { length }]) => (remedy ? [[remedy, length] as const] : [])));
}
