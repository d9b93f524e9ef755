import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { folderWith, ROOT, readJson } from './files.js';

export const CLI = join(ROOT, 'dist', 'cli.cjs');

/** The environment without any setting of the person who runs the tests. */
export const CLEAN_ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^FHIR_|_proxy$|^ALLURE_/i.test(name)),
);

export function start(command, args, { cwd = folderWith(), env = {} } = {}) {
  const child = spawn(command, args, { cwd, env: { ...CLEAN_ENV, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  const out = join(cwd, 'reports', 'latest');
  const done = new Promise((resolve) =>
    child.on('close', (code) => resolve({ code, ...output, cwd, out, results: () => readJson(out, 'results.json') })),
  );
  return Object.assign(done, { child });
}

/** Runs the built command, in an empty folder unless told otherwise. */
export const assay = (args, options?) => start(process.execPath, [CLI, ...args], options);
