import { clip } from '../base/text.js';
import { CORE_STRUCTURES } from './definitions/core.js';
import { type Node, pathOf } from './node.js';

/** One thing that is wrong, or that could not be decided. */
export interface Finding {
  severity: 'error' | 'warning' | 'unchecked';
  node: Node;
  /** The name of an element of the node, where the finding is about that. */
  child?: string;
  /** The kind of rule, or an invariant's key. */
  key: string;
  /** What was expected. Of the resource it holds no value, but for the URLs of its extensions and profiles. */
  message: string;
  /** What stands there instead. It may be patient data. */
  found?: unknown;
  /** The profile that demands it. Undefined for FHIR itself. */
  profile?: string;
}

export type Details = Pick<Finding, 'child' | 'found'> & { source?: string };

/** Past this, a resource has made its point. */
const MOST_FINDINGS = 10_000;

export function profileOf(source: string | undefined): string | undefined {
  const isCoreType = source?.startsWith(CORE_STRUCTURES) && /^[A-Z]\w*$/.test(source.slice(CORE_STRUCTURES.length));
  return isCoreType ? undefined : source;
}

export function pathOfFinding({ node, child }: Finding): string {
  return child === undefined ? pathOf(node) : `${pathOf(node)}.${child}`;
}

export function quoted(value: unknown): string {
  return clip(JSON.stringify(value) ?? 'nothing', 120);
}

export class Findings {
  readonly all: Finding[] = [];
  hasError = false;

  add(
    severity: Finding['severity'],
    node: Node,
    key: string,
    message: string,
    { child, found, source }: Details = {},
  ): void {
    const isFirstError = severity === 'error' && !this.hasError;
    this.hasError ||= isFirstError;
    if (isFirstError || this.all.length < MOST_FINDINGS)
      this.all.push({ severity, node, child, key, message, found, profile: profileOf(source) });
  }

  error(node: Node, key: string, message: string, details?: Details): void {
    this.add('error', node, key, message, details);
  }

  warning(node: Node, key: string, message: string, details?: Details): void {
    this.add('warning', node, key, message, details);
  }

  unchecked(node: Node, key: string, message: string, details?: Details): void {
    this.add('unchecked', node, key, message, details);
  }
}
