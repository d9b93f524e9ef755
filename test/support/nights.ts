import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assay } from './cli.js';
import { folderWith } from './files.js';
import { serve } from './servers.js';
import { statement, suiteFile, type } from './statements.js';

/** A staging server with a known gap (create), and a nightly job whose baseline is its own last results.json. */
export async function nightly(reports) {
  const state = { interactions: 'read search-type', version: '1.0', down: false };
  const server = await serve(({ path }) =>
    path === '/metadata' && !state.down
      ? statement([type('Patient', state.interactions)], {}, { software: { name: 'Staging', version: state.version } })
      : 404,
  );
  const cwd = folderWith();
  const args = [
    'run',
    suiteFile([{ shall: ['read', 'search-type', 'create'], for: 'Patient' }]),
    '--server',
    `staging=${server.base}`,
    '--report',
    reports,
  ];
  const night = (change = {}, waiverExpires?) => {
    Object.assign(state, change);
    writeFileSync(
      join(cwd, 'waivers.yaml'),
      waiverExpires ? `- { id: search-type@Patient, reason: Ticket 12, expires: ${waiverExpires} }` : '# none',
    );
    return assay([...args, '--baseline', 'reports/latest/results.json', '--waivers', 'waivers.yaml'], { cwd });
  };
  const first = await assay([...args.slice(0, -1), 'json'], { cwd });
  return { first, night };
}

export const FOUR_NIGHTS = [[{}], [{ interactions: 'read', version: '1.1' }], [{}, '2999-01-01'], [{}, '2020-01-01']];
