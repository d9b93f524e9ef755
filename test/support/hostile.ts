import { assay } from './cli.js';
import { fileWith } from './files.js';
import { statement, suiteFile, type } from './statements.js';

export const MARKUP = '</script><img src=//x.test/i onerror=alert(1)>';
export const HOSTILE = `=1+1 ${MARKUP} [a](//x.test) | ]]> \x1b[2J\u202E\u0000"`;

/** A run in which the names of the target, the software and a search parameter are all trying to be code. */
export function hostileRun(reports) {
  const server = statement(
    [type('Patient', 'read', '', { searchParam: [{ name: HOSTILE }] })],
    {},
    { software: { name: HOSTILE } },
  );
  const targets = fileWith(
    [
      { name: HOSTILE, file: fileWith(server) },
      { name: 'plain', file: fileWith(statement()) },
    ],
    'targets.json',
  );
  return assay([
    'run',
    suiteFile([{ shall: 'searchParam@Patient(name)', note: HOSTILE }], { name: `s ${MARKUP}`, title: MARKUP }),
    '--targets',
    targets,
    '--report',
    reports,
  ]);
}
