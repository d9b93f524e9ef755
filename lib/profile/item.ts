import { AssayError, attempt } from '../base/errors.js';
import { child, isElement } from '../fhir/elements.js';
import type { Engine, Outcome } from './engine.js';
import { type Finding, pathOfFinding, quoted } from './findings.js';
import type { Node } from './node.js';
import type { Layout, Parsed } from './syntax/layout.js';
import { readResource } from './syntax/read.js';

export interface ValidationIssue {
  severity: 'error' | 'warning';
  path: string;
  /** The kind of rule, such as `cardinality`, or an invariant's key. */
  key: string;
  message: string;
  /** The profile that demands it, where that is not FHIR itself. */
  profile?: string;
  /** In a file of one resource. */
  line?: number;
}

export interface Unchecked {
  path: string;
  reason: string;
}

/** The verdict on one resource. */
export interface ValidationItem {
  file?: string;
  /** In NDJSON. */
  line?: number;
  resourceType?: string;
  verdict: 'valid' | 'invalid';
  /** Those that were applied. */
  profiles: string[];
  issues: ValidationIssue[];
  unchecked: Unchecked[];
}

/** What a message starts to quote the resource with. All before it is the same for like findings. */
export const FOUND = ' Found: ';

function lineOf(node: Node | undefined, key: string | undefined, layout: Layout): number | undefined {
  if (!node) return undefined;
  const own = key !== undefined && isElement(node.value) ? layout.get(node.value)?.get(key) : undefined;
  const holder = node.parent?.value;
  const slot = node.slot?.key ?? '';
  const [container, at] = node.index === undefined ? [holder, slot] : [child(holder, slot), node.index];
  const place = container && typeof container === 'object' ? layout.get(container)?.get(at) : undefined;
  return own?.line ?? place?.line ?? lineOf(node.parent, undefined, layout);
}

function distinct<T extends { path: string }>(items: T[], textOf: (item: T) => string): T[] {
  if (items.length < 2) return items;
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(`${item.path} ${textOf(item)}`).size);
}

function toItem(
  { findings, profiles }: Outcome,
  { resource, faults }: Pick<Parsed, 'resource' | 'faults'>,
  lines?: () => Layout,
): ValidationItem {
  const stated = child(resource, 'resourceType');
  const resourceType = typeof stated === 'string' ? stated : undefined;
  const toIssue = (finding: Finding): ValidationIssue => ({
    severity: finding.severity as ValidationIssue['severity'],
    path: pathOfFinding(finding),
    key: finding.key,
    message: finding.found === undefined ? finding.message : `${finding.message}${FOUND}${quoted(finding.found)}.`,
    profile: finding.profile,
    line: lines && lineOf(finding.node, finding.child, lines()),
  });
  const issues = [
    ...faults.map(
      ({ path, key, message, line }): ValidationIssue => ({
        severity: 'error',
        path: path || (resourceType ?? 'Resource'),
        key,
        message,
        line: lines && line,
      }),
    ),
    ...findings.filter(({ severity }) => severity !== 'unchecked').map(toIssue),
  ];
  const unchecked = findings
    .filter(({ severity }) => severity === 'unchecked')
    .map((finding) => ({ path: pathOfFinding(finding), reason: finding.message }));
  return {
    resourceType,
    verdict: issues.some(({ severity }) => severity === 'error') ? 'invalid' : 'valid',
    profiles,
    issues: distinct(issues, ({ message }) => message),
    unchecked: distinct(unchecked, ({ reason }) => reason),
  };
}

export function unreadableItem(message: string): ValidationItem {
  return {
    verdict: 'invalid',
    profiles: [],
    issues: [{ severity: 'error', path: 'Resource', key: 'syntax', message }],
    unchecked: [],
  };
}

/** Validates the text of a resource, in JSON or XML. One that does not parse is invalid. */
export function validateText(
  engine: Engine,
  content: Buffer | string,
  profiles: string[],
  withLines: boolean,
): ValidationItem {
  const parsed = attempt(() => readResource(content, 'It'));
  if (parsed instanceof AssayError) return unreadableItem(parsed.message);
  const outcome = engine.validate(parsed.resource, { profiles, numbers: parsed.numbers });
  return toItem(outcome, parsed, withLines ? parsed.lines : undefined);
}
