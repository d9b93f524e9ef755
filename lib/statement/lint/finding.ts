import type { Element } from '../../fhir/elements.js';

export interface LintFinding {
  key: string;
  severity: 'error' | 'warning' | 'information';
  /** As FHIRPath: `CapabilityStatement.rest[0].mode`. */
  path: string;
  message: string;
}

export function lintOutcome(findings: LintFinding[]): Element {
  const codeOf = (key: string): string =>
    ({
      required: 'required',
      binding: 'code-invalid',
      type: 'structure',
      'unknown-element': 'structure',
      'empty-value': 'value',
    })[key] ?? (/-\d+$/.test(key) ? 'invariant' : 'business-rule');
  const issue = findings.map(({ key, severity, path, message }) => ({
    severity,
    code: codeOf(key),
    details: { coding: [{ system: 'urn:fhir-assay:lint', code: key }], text: message },
    diagnostics: `${key}: ${message}`,
    expression: [path],
  }));
  return {
    resourceType: 'OperationOutcome',
    issue: issue.length
      ? issue
      : [{ severity: 'information', code: 'informational', details: { text: 'Nothing was found.' } }],
  };
}
