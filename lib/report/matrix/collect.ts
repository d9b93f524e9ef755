import { cached, groupBy } from '../../base/collections.js';
import { printable } from '../../base/text.js';
import { isClaimedPass } from '../../run/basis.js';
import { type Change, type Result, type RunResults, requirementKey, type TargetResults } from '../../run/results.js';
import { weakness } from '../../suite/model.js';
import { changeFinder, moveOf } from '../changes.js';
import { tally } from '../counts.js';
import type { findingsOf } from '../findings/fold.js';
import { AREAS, areaOf, profileFinder, resourceTypeOf, WHOLE_SERVER } from '../grouping.js';
import { basisRemark, excerptOf, waiverRemark, witnessOf, yardstickOf } from '../remarks.js';
import { requirementTitle } from '../titles.js';
import { type Cell, CLAIMED, CONFLICT, MARKS, type MatrixData, REGRESSED, type Row, type Vendor } from './data.js';

type Intern = (text: string | undefined) => number;

/** One result for each requirement: by type, and then the strongest first. */
function requirementsOf({ targets }: RunResults): Result[] {
  const requirements = new Map<string, Result>();
  for (const { results } of targets)
    for (const result of results) cached(requirements, requirementKey(result), () => result);
  const byType = groupBy(requirements.values(), resourceTypeOf);
  const types = [...byType.keys()].sort(
    (left, right) => Number(right === WHOLE_SERVER) - Number(left === WHOLE_SERVER) || left.localeCompare(right, 'en'),
  );
  return types.flatMap((type) =>
    (byType.get(type) ?? []).sort((left, right) => weakness(left.expectation) - weakness(right.expectation)),
  );
}

function toRow(result: Result, profiles: string[]): Row {
  const { suite, id, expectation, assumed, feature, note, links } = result;
  return {
    suite: printable(suite),
    id: printable(id),
    title: printable(requirementTitle(result)),
    area: areaOf(result),
    expectation,
    assumed,
    feature,
    type: printable(resourceTypeOf(result)),
    profiles: profiles.map(printable),
    note: note && printable(note),
    links,
  };
}

function toCell(result: Result, change: Change | undefined, finding: number, intern: Intern): Cell {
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
  return [
    MARKS.findIndex((each) => each.verdict === result.verdict),
    intern(result.reason),
    intern(witnessOf(result)),
    intern(excerptOf(result)),
    intern(result.evidence?.request),
    intern(remarks.filter(Boolean).join('\u0000')),
    flags,
    finding,
  ];
}

export function collect(run: RunResults, findingsIn: typeof findingsOf): MatrixData {
  const requirements = requirementsOf(run);
  const profilesOf = profileFinder(requirements);
  const rows = requirements.map((result) => toRow(result, profilesOf(result)));
  const indexes = new Map([['', 0]]);
  const intern: Intern = (text = '') => cached(indexes, text, () => indexes.size);
  const changeOf = changeFinder(run);

  const toVendor = (target: TargetResults): Vendor => {
    const { name, outcome, error, results } = target;
    const own = new Map(results.map((result) => [requirementKey(result), result]));
    const findings = findingsIn(results);
    const places = new Map(findings.flatMap((finding, at) => finding.results.map((result) => [result, at] as const)));
    return {
      name: printable(name),
      outcome,
      error: error && printable(error),
      yardstick: printable(yardstickOf(target) ?? ''),
      claimed: tally(results, 0).claimed,
      cells: requirements.map((requirement) => {
        const result = own.get(requirementKey(requirement));
        return result ? toCell(result, changeOf(name, result), places.get(result) ?? -1, intern) : 0;
      }),
      findings: findings.map(({ kind, headline, next }) => [intern(kind), intern(headline), intern(next)]),
    };
  };
  const vendors = run.targets.map(toVendor);
  return {
    rows,
    areas: [...AREAS],
    vendors,
    texts: [...indexes.keys()].map((text) => text.split('\u0000').map(printable).join('\n')),
  };
}
