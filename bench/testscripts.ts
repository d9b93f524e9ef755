import { groupBy } from '../lib/base/collections.js';
import { runScripts } from '../lib/run/scripts.js';
import { forecast } from '../lib/testscript/dry-run.js';
import { loadScripts } from '../lib/testscript/folders.js';
import { causesOf, stepsOf } from '../lib/testscript/record.js';
import { medplumServer } from '../test/support/store.js';

// How many of the scripts in some folders are carried out. docs/testscript.md has the method and the figures.
// Usage: tsx bench/testscripts.ts <folder or package.tgz>...

const print = (line: string): boolean => process.stdout.write(`${line}\n`);

const packages = process.argv.slice(2).filter((path) => path.endsWith('.tgz'));

for (const folder of process.argv.slice(2).filter((path) => !packages.includes(path))) {
  const scripts = await loadScripts([folder]);
  const stores = [await medplumServer(), await medplumServer()];
  const bases = stores.map(({ base }) => base as string);
  const flags = { allowWrites: true, ignoreCapabilities: true, retries: 0, offline: true, packages };
  const forecasts = await forecast(scripts, bases, flags);
  const variables = Object.fromEntries(forecasts.flatMap((each) => each.variables.map((name) => [name, 'example'])));
  const destinations = bases.map((location) => ({ name: location, location }));
  const { runs } = await runScripts(scripts, destinations, { ...flags, variables }, () => {});

  const ofServers = runs.filter(({ record }) => record.skipCause !== 'client');
  const undone = ofServers.filter(({ record }) => causesOf(record).some((cause) => cause !== 'rule'));
  // A run stops a test at its first failure, so the dry run, which tries every step, is the harder measure.
  const hindered = forecasts.filter(({ obstacles }) =>
    obstacles.some(({ cause }) => !['rule', 'client', 'variable'].includes(cause)),
  );
  print(`${folder}: ${runs.length} scripts, ${ofServers.length} for servers`);
  print(
    `  ${ofServers.length - undone.length} carried out; ${ofServers.length - hindered.length} with every step tried`,
  );
  const messages = [
    ...undone.flatMap(
      ({ record }) => record.skipped ?? stepsOf(record).find(({ cause }) => cause && cause !== 'rule')?.message ?? [],
    ),
    ...hindered.flatMap(({ obstacles }) =>
      obstacles.filter(({ cause }) => cause !== 'rule').map(({ message }) => `(dry) ${message}`),
    ),
  ];
  for (const [message, { length }] of [...groupBy(messages, String)].sort(
    ([, left], [, right]) => right.length - left.length,
  ))
    print(`  ${String(length).padStart(5)} ${message}`);
}
process.exit();
