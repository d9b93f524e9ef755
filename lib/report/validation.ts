import { listOf, plural } from '../base/text.js';
import { FOUND, type ValidationIssue, type ValidationItem } from '../profile/item.js';
import type { Paint } from './paint.js';

/** What `validate` tells a person: like findings once, with a count. Its memory does not grow with the input. */

interface Group {
  heading: Omit<ValidationIssue, 'severity' | 'line'>;
  count: number;
  examples: string[];
}

type Kind = 'error' | 'warning' | 'unchecked';

const MOST_GROUPS = 2000;
const MOST_SHOWN: Record<Kind, number> = { error: 100, warning: 10, unchecked: 20 };
const MOST_EXAMPLES: Record<Kind, number> = { error: 3, warning: 1, unchecked: 1 };
const MARKS = { error: ['✗', 'red'], warning: ['!', 'yellow'], unchecked: ['?', 'magenta'] } as const;

export class ValidationSummary {
  total = 0;
  invalid = 0;
  private partlyUnchecked = 0;
  private readonly counts: Record<Kind, number> = { error: 0, warning: 0, unchecked: 0 };
  private readonly groups: Record<Kind, Map<string, Group>> = {
    error: new Map(),
    warning: new Map(),
    unchecked: new Map(),
  };

  add(item: ValidationItem): void {
    this.total++;
    if (item.verdict === 'invalid') this.invalid++;
    if (item.unchecked.length) this.partlyUnchecked++;
    for (const issue of item.issues) this.note(issue.severity, issue, item);
    for (const { path, reason } of item.unchecked) this.note('unchecked', { path, key: '', message: reason }, item);
  }

  private note(
    kind: Kind,
    { path, key, message: whole, profile, line }: Omit<ValidationIssue, 'severity'>,
    item: ValidationItem,
  ): void {
    this.counts[kind]++;
    const cut = whole.indexOf(FOUND);
    const message = cut < 0 ? whole : whole.slice(0, cut);
    const general = kind === 'unchecked' ? '' : path.replace(/\[\d+\]/g, '');
    const name = `${general} ${message} ${profile}`;
    const groups = this.groups[kind];
    const group = groups.get(name) ?? { heading: { path: general, key, message, profile }, count: 0, examples: [] };
    if (groups.size < MOST_GROUPS) groups.set(name, group);
    if (group.count++ >= MOST_EXAMPLES[kind]) return;
    const place = [item.file, item.line ?? line].filter((part) => part !== undefined).join(':');
    group.examples.push(
      [place, path === general ? '' : path, cut < 0 ? '' : `found ${whole.slice(cut + FOUND.length, -1)}`]
        .filter(Boolean)
        .join('  '),
    );
  }

  private section(kind: Kind, paint: Paint): string[] {
    const [mark, style] = MARKS[kind];
    const shown = [...this.groups[kind].values()]
      .sort((left, right) => right.count - left.count)
      .slice(0, MOST_SHOWN[kind]);
    const lines = shown.flatMap(({ heading: { path, key, message, profile }, count, examples }) => [
      `${paint(`${mark} ${count} ×`, style)} ${path ? `${paint(path, 'bold')}: ` : ''}${paint(message)}`,
      ...(kind === 'unchecked' ? [] : [`    ${paint(`${key}, by ${profile ?? 'FHIR R4'}`, 'dim')}`]),
      ...examples.map((example) => `    ${paint(example)}`),
    ]);
    const rest = this.counts[kind] - shown.reduce((sum, { count }) => sum + count, 0);
    return rest ? [...lines, `${paint(mark, style)} And ${rest} more. --json lists them all.`] : lines;
  }

  text(paint: Paint, unavailable: Map<string, string>): string {
    const { error, warning, unchecked } = this.counts;
    const missing = [...unavailable.keys()];
    const ending = [
      missing.length > 0 &&
        `These dependencies were needed, and could not be had: ${listOf(missing)}. Give them with --package. ${unavailable.get(missing[0] as string)}`,
      `${plural(this.total, 'resource')}: ${this.total - this.invalid} valid, ${this.invalid} invalid. ${plural(error, 'error')}, ${plural(warning, 'warning')}, ${unchecked} unchecked${unchecked ? ` (in ${plural(this.partlyUnchecked, 'resource')})` : ''}.`,
    ].flatMap((line) => (line ? paint(line) : []));
    const blocks = [...(['error', 'warning', 'unchecked'] as const).map((kind) => this.section(kind, paint)), ending];
    return blocks
      .filter(({ length }) => length)
      .map((lines) => `${lines.join('\n')}\n`)
      .join('\n');
  }
}
