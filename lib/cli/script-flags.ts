import type { Command } from 'commander';
import { AssayError } from '../base/errors.js';
import { kindOfPath } from '../base/files.js';
import type { ScriptOptions } from '../testscript/options.js';
import { repeated } from './options.js';

export interface ScriptFlags {
  allowWrites?: boolean;
  ignoreCapabilities?: boolean;
  keepBodies?: boolean;
  var?: string[];
  fixtures?: string[];
  seed?: string;
}

export function addScriptFlags(command: Command): Command {
  return command
    .optionsGroup('TestScripts:')
    .option('--allow-writes', 'let scripts change data; public ones delete fixed ids such as Patient/example')
    .option('--var <name=value>', "a script's variable; repeats", repeated)
    .option('--fixtures <folder>', "where to find fixtures, besides the script's repository; repeats", repeated)
    .option('--seed <text>', 'give random placeholders the values of an earlier run')
    .option('--ignore-capabilities', 'run a script without checking its required capabilities');
}

export function scriptOptions({
  allowWrites,
  ignoreCapabilities,
  keepBodies,
  var: given = [],
  fixtures = [],
  seed,
}: ScriptFlags): ScriptOptions {
  if (given.some((each) => !/^[^=]+=/.test(each)))
    throw new AssayError('--var takes a name and a value, as name=value.');
  const missing = fixtures.find((folder) => kindOfPath(folder) !== 'folder');
  if (missing !== undefined) throw new AssayError(`--fixtures ${missing} is not a folder. Check the path.`);
  const variables = Object.fromEntries(
    given.map((each) => [each.slice(0, each.indexOf('=')), each.slice(each.indexOf('=') + 1)]),
  );
  return { allowWrites, ignoreCapabilities, keepBodies, variables, fixtures, seed };
}
