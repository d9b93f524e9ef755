import { clip } from '../base/text.js';
import { child, type Element, elements, text } from './elements.js';

export interface Issue {
  severity: 'error' | 'warning' | 'information';
  code: string;
  diagnostics: string;
}

export function operationOutcome(issues: Issue[]): Element {
  return { resourceType: 'OperationOutcome', issue: issues };
}

export function issuesOf(resource: unknown): Element[] {
  return child(resource, 'resourceType') === 'OperationOutcome' ? elements(child(resource, 'issue')) : [];
}

export function issueText(issue: Element): string {
  return (
    [text(child(issue, 'details', 'text')), text(issue.diagnostics)].filter(Boolean).join(': ') ||
    (text(issue.code) ?? '')
  );
}

/** What an OperationOutcome says, short enough to quote. */
export function outcomeText(resource: unknown): string {
  return clip(issuesOf(resource).map(issueText).join('; '), 300);
}
