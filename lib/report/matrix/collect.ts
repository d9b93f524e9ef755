import { cached, groupBy } from '../../base/collections.js';
import { printable } from '../../base/text.js';
import { isClaimedPass } from '../../run/basis.js';
import { type Result, type RunResults, requirementKey } from '../../run/results.js';
import { weakness } from '../../suite/model.js';
import { changeFinder, moveOf } from '../changes.js';
import { profileFinder, resourceTypeOf, WHOLE_SERVER } from '../grouping.js';
import { basisRemark, waiverRemark, witnessOf } from '../remarks.js';
import { type Cell, CLAIMED, CONFLICT, MARKS, type MatrixData, REGRESSED, type Row } from './data.js';

export function collect(run: RunResults): MatrixData {
  const requirements = new Map<string, Result>();
  for (const { results } of run.targets)
    for (const result of results) cached(requirements, requirementKey(result), () => result);
  const byType = groupBy(requirements.values(), resourceTypeOf);
  const types = [...byType.keys()].sort(
    (left, right) => Number(right === WHOLE_SERVER) - Number(left === WHOLE_SERVER) || left.localeCompare(right, 'en'),
  );
  const ordered = types.flatMap((type) =>
    (byType.get(type) ?? []).sort((left, right) => weakness(left.expectation) - weakness(right.expectation)),
  );
  const profilesOf = profileFinder(ordered);
  const rows = ordered.map((result): Row => {
    const { suite, id, expectation, assumed, feature, note, links } = result;
    return {
      suite: printable(suite),
      id: printable(id),
      expectation,
      assumed,
      feature,
      type: printable(resourceTypeOf(result)),
      profiles: profilesOf(result).map(printable),
      note: note && printable(note),
      links,
    };
  });

  const indexes = new Map([['', 0]]);
  const intern = (text = ''): number => cached(indexes, text, () => indexes.size);
  const changeOf = changeFinder(run);
  const vendors = run.targets.map(({ name, error, results }) => {
    const own = new Map(results.map((result) => [requirementKey(result), result]));
    const cells = ordered.map((row): Cell | 0 => {
      const result = own.get(requirementKey(row));
      if (!result) return 0;
      const change = changeOf(name, result);
      const remarks = [
        change && `Since the baseline: ${change.kind}, ${moveOf(change)}.`,
        basisRemark(result),
        waiverRemark(result),
        ...(result.witnesses ?? []).map(({ source, answer, reason }) => `${source} says ${answer}: ${reason}`),
      ];
      const flags =
        (result.conflict ? CONFLICT : 0) |
        (change?.kind === 'regressed' ? REGRESSED : 0) |
        (isClaimedPass(result) ? CLAIMED : 0);
      const verdict = MARKS.findIndex((each) => each.verdict === result.verdict);
      const { excerpt, request } = result.evidence ?? {};
      return [
        verdict,
        intern(result.reason),
        intern(witnessOf(result)),
        intern(excerpt),
        intern(request),
        intern(remarks.filter(Boolean).join('\u0000')),
        flags,
      ];
    });
    return { name: printable(name), error: error && printable(error), cells };
  });
  return { rows, vendors, texts: [...indexes.keys()].map((text) => text.split('\u0000').map(printable).join('\n')) };
}
