import { append, cached } from '../../base/collections.js';
import { listOf } from '../../base/text.js';
import { allHold, type Context, type Maybe } from '../context.js';
import type { Library } from '../definitions/library.js';
import type { Rule, Slicing } from '../definitions/rule.js';
import type { Member } from '../definitions/shapes.js';
import type { Node } from '../node.js';
import type { MemberPlan } from '../plan.js';
import { type Test, testFor } from './discriminators.js';

/** Sorts the values of an element into its slices, and holds each slice to its cardinality and order. */

const open = (type: string, path: string): Slicing => ({
  discriminators: [{ type, path }],
  isOrdered: false,
  rules: 'open',
});
const BY_URL = open('value', 'url');
const BY_TYPE = open('type', '$this');
const BY_CONFORMING: Slicing = { discriminators: [], isOrdered: false, rules: 'open' };
const DEFAULT_SLICE = '@default';

export function slicingOf(sliced: Rule, inherited?: Slicing): Slicing {
  const usual =
    (sliced.name.endsWith('xtension') && BY_URL) || (sliced.name.endsWith('[x]') && BY_TYPE) || BY_CONFORMING;
  const above = inherited ? { ...inherited, isOrdered: false, rules: 'open' } : usual;
  const own = sliced.slicing ?? above;
  return own.discriminators.length ? own : { ...own, discriminators: above.discriminators };
}

const tests = new WeakMap<Rule, Test | undefined>();

/** Undefined for a slice that no discriminator says anything of. */
function discriminating(slice: Rule, { discriminators }: Slicing, library: Library): Test | undefined {
  if (tests.has(slice)) return tests.get(slice);
  const own = discriminators.flatMap((each) => testFor(slice, each, library) ?? []);
  const all: Test = (node, context) => {
    const results: Maybe[] = [];
    for (const test of own) if (results.push(test(node, context)) && results.at(-1) === false) return false;
    return allHold(results);
  };
  return cached(tests, slice, () => (own.length > 1 ? all : own[0]));
}

/** With nothing to discriminate by, a value is in the slice whose every rule it meets. */
export function isInSlice(node: Node, slice: Rule, slicing: Slicing, context: Context): Maybe {
  const test = discriminating(slice, slicing, context.library);
  return test ? test(node, context) : context.conforms(node, slice);
}

class Sorter {
  constructor(
    private readonly parent: Node,
    private readonly member: Member,
    private readonly context: Context,
    private readonly into: Map<Node, Rule[]>,
  ) {}

  sort(sliced: Rule, slicing: Slicing, nodes: Node[]): void {
    const slices = sliced.slices.filter(({ sliceName }) => sliceName !== DEFAULT_SLICE);
    const matches = nodes.map((node) => slices.map((slice) => isInSlice(node, slice, slicing, this.context)));
    // A value that is surely in one slice is not in doubt for another.
    const settled = matches.map((row) => (row.includes(true) ? row.map((match) => match === true) : row));
    for (const [at, slice] of slices.entries()) {
      const members = nodes.filter((_, row) => settled[row]?.[at] === true);
      this.count(slice, members.length, settled.filter((row) => row[at] === undefined).length);
      for (const node of members) append(this.into, node, slice);
      if (slice.slices.length) this.sort(slice, slicingOf(slice, slicing), members);
    }
    this.place(sliced, slicing, slices, nodes, settled);
  }

  private count({ min = 0, max = Infinity, sliceName, source }: Rule, sure: number, doubtful: number): void {
    const { findings } = this.context;
    const details = { child: this.member.name, source };
    if (sure + doubtful < min)
      findings.error(
        this.parent,
        'slice',
        `The slice ${sliceName} ${min === 1 ? 'is required, and missing' : `needs at least ${min} values, and has ${sure}`}.`,
        details,
      );
    else if (sure > max)
      findings.error(
        this.parent,
        'slice',
        `The slice ${sliceName} ${max === 0 ? 'is not allowed' : `may have at most ${max}, and has ${sure}`}.`,
        details,
      );
    else if (sure < min || sure + doubtful > max)
      findings.unchecked(
        this.parent,
        'slice',
        `How many values are in the slice ${sliceName} cannot be told from what is at hand.`,
        details,
      );
  }

  private place(sliced: Rule, slicing: Slicing, slices: Rule[], nodes: Node[], matches: Maybe[][]): void {
    const { findings } = this.context;
    const details = { source: sliced.source };
    const fallback = sliced.slices.find(({ sliceName }) => sliceName === DEFAULT_SLICE);
    const namesOf = (row: Maybe[], match: Maybe): string =>
      listOf(slices.filter((_, at) => row[at] === match).map(({ sliceName }) => sliceName));
    let [latest, hasPassedOthers] = [0, false];
    for (const [position, node] of nodes.entries()) {
      const row = matches[position] as Maybe[];
      const at = row.indexOf(true);
      if (at >= 0) {
        const isEarly =
          (slicing.isOrdered && row.lastIndexOf(true) < latest) || (slicing.rules === 'openAtEnd' && hasPassedOthers);
        if (isEarly)
          findings.error(node, 'slice-order', `The slice ${slices[at]?.sliceName} is out of order.`, details);
        if (row.lastIndexOf(true) !== at)
          findings.warning(node, 'slice', `It is in several slices: ${namesOf(row, true)}.`, details);
        latest = Math.max(latest, at);
      } else if (row.includes(undefined))
        findings.unchecked(
          node,
          'slice',
          `Whether it is in the slice ${namesOf(row, undefined)} cannot be told from what is at hand.`,
          details,
        );
      else if (fallback) append(this.into, node, fallback);
      else if (slicing.rules === 'closed')
        findings.error(
          node,
          'slice',
          `It must be in one of the slices ${namesOf(row, false) || '(there is none)'}.`,
          details,
        );
      else hasPassedOthers = true;
    }
  }
}

/** Gives the slices that each value is in. */
export function assignSlices(
  parent: Node,
  { member, sliced }: MemberPlan,
  nodes: Node[],
  context: Context,
): Map<Node, Rule[]> {
  const assigned = new Map<Node, Rule[]>();
  const sorter = new Sorter(parent, member, context, assigned);
  for (const rule of sliced) sorter.sort(rule, slicingOf(rule), nodes);
  return assigned;
}
