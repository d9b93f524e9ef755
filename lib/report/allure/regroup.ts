import { createHash } from 'node:crypto';
import { append } from '../../base/collections.js';
import { KINDS } from '../findings/finding.js';

/** Allure's tree of tests, grouped by another label. */

export interface LabelledTest {
  id: string;
  labels: { name: string; value?: string }[];
}

export interface Tree {
  leavesById: Record<string, { status: string }>;
}

const OTHER = 'Other';

/** Findings go in their usual order, and what has no such label goes last. */
function rankOf(name: string): number {
  if (name === OTHER) return 2 * KINDS.length;
  const kind = KINDS.findIndex((each) => name.startsWith(`${each}, `));
  return kind < 0 ? 0 : kind + (name.includes(', SHOULD: ') ? KINDS.length : 0);
}

export function regroup({ leavesById }: Tree, label: string, tests: Map<string, LabelledTest>): object {
  const members = new Map<string, string[]>();
  for (const id of Object.keys(leavesById)) {
    const names = (tests.get(id)?.labels ?? []).flatMap(({ name, value }) => (name === label && value) || []);
    for (const name of names.length ? names : [OTHER]) append(members, name, id);
  }
  const groups = [...members]
    .sort(([left], [right]) => rankOf(left) - rankOf(right) || left.localeCompare(right, 'en'))
    .map(([name, leaves]) => {
      const statistic: Record<string, number> = { total: leaves.length };
      for (const { status } of leaves.flatMap((id) => leavesById[id] ?? []))
        statistic[status] = (statistic[status] ?? 0) + 1;
      return { nodeId: createHash('sha256').update(name).digest('hex').slice(0, 32), name, statistic, leaves };
    });
  // Allure orders groups by the lowest number among their tests.
  const ordered = [...new Set(groups.flatMap(({ leaves }) => leaves))];
  return {
    root: { groups: groups.map(({ nodeId }) => nodeId), leaves: [] },
    groupsById: Object.fromEntries(groups.map((group) => [group.nodeId, group])),
    leavesById: Object.fromEntries(ordered.map((id, at) => [id, { ...leavesById[id], groupOrder: at + 1 }])),
  };
}
