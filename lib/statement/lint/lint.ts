import { documentText, syntaxOf } from '../../fhir/document.js';
import { child, type Element, text } from '../../fhir/elements.js';
import { type Release, releaseOf } from '../../fhir/releases.js';
import { indexStatement, STATEMENT_TYPES } from '../read.js';
import type { LintFinding } from './finding.js';
import { lintOddities } from './oddities.js';
import { lintEmptyValues, lintStructure } from './structure.js';

export const LINTED_TYPES: readonly string[] = [...STATEMENT_TYPES, 'TerminologyCapabilities'];

export interface LintContext {
  /** The document as it came. */
  bytes?: Buffer;
  /** It came from a running server. */
  isLive?: boolean;
  /** For a TerminologyCapabilities, which states none. */
  fhirVersion?: string;
}

const SEVERITIES = ['error', 'warning', 'information'];

/** Every rule of FHIR that a statement breaks, and every oddity, gravest first. */
export function lint(resource: Element, { bytes, isLive = false, fhirVersion }: LintContext = {}): LintFinding[] {
  const root = String(resource.resourceType);
  const isTerminology = root === 'TerminologyCapabilities';
  const version = text(resource.fhirVersion) ?? fhirVersion;
  const release = isTerminology && !version ? terminologyRelease(resource) : releaseOf(version, root);
  const isDraft =
    root === 'CapabilityStatement2' ||
    (version !== undefined && !/^(?:1\.0|3\.0|4\.0|4\.3|5\.0)(?:\.\d+)?$/.test(version));
  const findings = [
    // The invariants' paths are those of CapabilityStatement.
    ...lintStructure(
      root === 'CapabilityStatement2' ? { ...resource, resourceType: 'CapabilityStatement' } : resource,
      release,
      isDraft,
    ),
    ...lintEmptyValues(resource, root),
    ...(isTerminology ? [] : lintOddities(indexStatement(resource), isLive)),
    ...(bytes ? lintBytes(bytes, root) : []),
  ];
  const versionId = text(child(resource, 'meta', 'versionId'));
  if (versionId && !/^[A-Za-z0-9.-]{1,64}$/.test(versionId))
    findings.push({ key: 'type', severity: 'error', path: `${root}.meta.versionId`, message: 'It is not a FHIR id.' });
  return findings.sort((left, right) => SEVERITIES.indexOf(left.severity) - SEVERITIES.indexOf(right.severity));
}

/** Told by the elements and codes that R5 added. */
function terminologyRelease(resource: Element): Release {
  const hasContent = [resource.codeSystem].flat().some((system) => child(system, 'content') !== undefined);
  return hasContent ||
    resource.identifier ||
    resource.copyrightLabel ||
    resource.versionAlgorithmString ||
    resource.versionAlgorithmCoding ||
    text(resource.codeSearch)?.startsWith('in-')
    ? 'R5'
    : 'R4';
}

function lintBytes(bytes: Buffer, path: string): LintFinding[] {
  const content = documentText(bytes);
  if (syntaxOf(content) !== 'json') return [];
  const findings: LintFinding[] = [];
  if (bytes[0] === 0xef)
    findings.push({
      key: 'byte-order-mark',
      severity: 'warning',
      path,
      message: 'The JSON starts with a byte-order mark, which many parsers refuse.',
    });
  try {
    JSON.parse(content);
  } catch {
    findings.push({
      key: 'json-comments',
      severity: 'warning',
      path,
      message: 'The JSON has comments, which most parsers refuse.',
    });
  }
  return findings;
}
