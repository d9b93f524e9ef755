import { Command, CommanderError } from 'commander';
import { AssayError, codeOf, messageOf } from '../base/errors.js';
import { VERSION } from '../base/package.js';
import { Interrupted } from '../http/exchange.js';
import { addAttestations } from './commands/attestations.js';
import { addCompare } from './commands/compare.js';
import { addDemo } from './commands/demo.js';
import { addDiff } from './commands/diff.js';
import { addExport } from './commands/export.js';
import { addImport } from './commands/import.js';
import { addInit } from './commands/init.js';
import { addKeygen } from './commands/keygen.js';
import { addLint } from './commands/lint.js';
import { addList } from './commands/list.js';
import { addQuery } from './commands/query.js';
import { addRun } from './commands/run.js';
import { addServe } from './commands/serve.js';
import { addTestScript } from './commands/testscript.js';
import { addValidate } from './commands/validate.js';
import { addVerify } from './commands/verify.js';
import { withFlagHint } from './flag-hints.js';
import { examples } from './options.js';
import { tell } from './terminal.js';
import { collectSoonerWithHelpers, spareParserOptimisation } from './v8-flags.js';

spareParserOptimisation();

const program = new Command('fhir-assay')
  .description(
    'Judge FHIR servers by what a guide requires: never a false pass, never a false fail, and a reason for every verdict.',
  )
  .version(VERSION)
  .configureOutput({
    writeErr: (text) => tell(text.trimEnd()),
    outputError: (text, write) => write(withFlagHint(text)),
  })
  .showHelpAfterError('Add --help for the options and examples.')
  .hook('preAction', (_, command) => {
    if (command.opts().probe) collectSoonerWithHelpers();
  })
  .exitOverride();

for (const add of [
  addRun,
  addQuery,
  addValidate,
  addDemo,
  addList,
  addInit,
  addKeygen,
  addAttestations,
  addImport,
  addLint,
  addCompare,
  addServe,
  addDiff,
  addVerify,
  addTestScript,
  addExport,
])
  add(program);
examples(program, 'demo', 'run us-core-6.1.0 --server https://vendor.example/fhir');

// A reader that has seen enough, such as head, is no reason to lose the reports.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE') process.exitCode = 2;
  });
}

// If a library drops a promise, the process runs dry before the end. That must not look like success.
let hasEnded = false;
process.on('exit', (code) => {
  if (!hasEnded && code !== 130) process.exitCode = 2;
});

function report(error: unknown): void {
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
  if (error instanceof Interrupted) tell('error: Interrupted.');
  else if (error instanceof AssayError) tell(`error: ${error.message}`);
  else if (!(error instanceof CommanderError)) {
    tell(
      process.env.FHIR_ASSAY_DEBUG
        ? String((error as Error).stack)
        : `error: fhir-assay failed: ${messageOf(error)}. Please report this; FHIR_ASSAY_DEBUG=1 shows where.`,
    );
  }
}
void program
  .parseAsync()
  .catch(report)
  .then(() => {
    hasEnded = true;
  });
