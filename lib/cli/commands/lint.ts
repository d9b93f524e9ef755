import type { Command } from 'commander';
import { groupBy } from '../../base/collections.js';
import { plural } from '../../base/text.js';

import type { LintFinding } from '../../statement/lint/finding.js';
import { addNetworkFlags, examples, fhirVersionFlag, type NetworkFlags, networkOptions } from '../options.js';
import { resolveOneTarget } from '../targets.js';
import { paint, print, printJson } from '../terminal.js';

interface Flags extends NetworkFlags {
  json?: boolean;
  terminology?: boolean;
  fhirVersion?: string;
}

const STYLES = { error: 'red', warning: 'yellow', information: 'dim' } as const;
const MOST_PATHS = 3;

function describe(findings: LintFinding[]): string {
  const blocks = [...groupBy(findings, ({ key, message }) => key + message).values()].map((group) => {
    const { severity, key, message } = group[0] as LintFinding;
    const paths = [
      ...group.slice(0, MOST_PATHS).map(({ path }) => `at ${path}`),
      ...(group.length > MOST_PATHS ? [`and ${group.length - MOST_PATHS} more (--json lists all)`] : []),
    ];
    return [
      `${paint(severity, STYLES[severity])} ${paint(key, 'bold')}: ${paint(message)}`,
      ...paths.map((path) => `    ${paint(path, 'dim')}`),
    ].join('\n');
  });
  const count = (wanted: string): number => findings.filter(({ severity }) => severity === wanted).length;
  return [
    ...blocks,
    `${plural(count('error'), 'error')}, ${plural(count('warning'), 'warning')}, ${count('information')} for information`,
  ].join('\n');
}

export function addLint(program: Command): void {
  const command = program
    .command('lint')
    .summary("check a statement against FHIR's own rules")
    .description('Check a CapabilityStatement or TerminologyCapabilities. Exits 1 if it has an error.')
    .argument('<s>', 'a base URL or a file')
    .option('--json', 'print an OperationOutcome')
    .option('--terminology', "check a server's terminology statement")
    .option(
      '--fhir-version <version>',
      'the FHIR version to ask for, or that of a terminology statement',
      fhirVersionFlag,
    );
  examples(addNetworkFlags(command), 'lint https://vendor.example/fhir', 'lint statement.xml --json').action(
    async (source: string, flags: Flags) => {
      const [{ readTargetDocument }, { lint, LINTED_TYPES }, { lintOutcome }, { findResource }] = await Promise.all([
        import('../../run/read-document.js'),
        import('../../statement/lint/lint.js'),
        import('../../statement/lint/finding.js'),
        import('../../fhir/document.js'),
      ]);
      const target = await resolveOneTarget({ ...flags, server: [source] });
      const { fhirVersion } = flags;
      const wantsTerminology = flags.terminology || source.includes('mode=terminology');
      const { document, origin, bytes, connection } = await readTargetDocument(
        target,
        { ...(await networkOptions(flags)), fhirVersion },
        (documents) => (wantsTerminology ? documents.terminology() : documents.metadata()),
      );
      const findings = lint(
        findResource(document, wantsTerminology ? ['TerminologyCapabilities'] : LINTED_TYPES, origin),
        { bytes, fhirVersion, isLive: connection !== undefined },
      );
      if (flags.json) printJson(lintOutcome(findings));
      else print(describe(findings));
      process.exitCode = findings.some(({ severity }) => severity === 'error') ? 1 : 0;
    },
  );
}
