import { chmodSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { type BuildOptions, build } from 'esbuild';
import { BUNDLE, CACHE, compiledCommand } from '../lib/cli/compiled.js';
import { builtInNames } from '../lib/suite/built-in.js';
import { loadSuite } from '../lib/suite/load.js';

// dist/types comes from `npm run types`, which is slow, and so is kept.
for (const name of existsSync('dist') ? readdirSync('dist') : [])
  if (name !== 'types') rmSync(`dist/${name}`, { recursive: true });

const forNode = { bundle: true, platform: 'node', target: 'node20', packages: 'external' } satisfies BuildOptions;

await build({
  ...forNode,
  entryPoints: {
    index: 'lib/index.ts',
    'validation-worker': 'lib/job/validate/worker.ts',
    'export-worker': 'lib/probe/export/worker.ts',
    reporter: 'lib/report/allure/reporter.ts',
    'mocha-spec': 'lib/cli/mocha/spec.ts',
    'mocha-reporter': 'lib/cli/mocha/reporter.ts',
  },
  outdir: 'dist',
  format: 'esm',
  splitting: true,
});

// One CommonJS file starts much faster than a graph of ES modules. Each module, and each library, still loads on first use.
const command = await build({
  ...forNode,
  entryPoints: ['lib/cli/main.ts'],
  write: false,
  format: 'cjs',
  define: { 'import.meta.url': 'moduleUrl' },
  banner: { js: "'use strict';\nconst moduleUrl = require('node:url').pathToFileURL(__filename).href;" },
});
writeFileSync(
  `dist/${BUNDLE}`,
  command.outputFiles.map(({ text }) => text.replace(/\bimport\("/g, 'importModule("')).join(''),
);
writeFileSync(`dist/${CACHE}`, compiledCommand('dist').createCachedData());
await build({ ...forNode, entryPoints: ['lib/cli/start.ts'], outfile: 'dist/cli.cjs', format: 'cjs' });
chmodSync('dist/cli.cjs', 0o755);

await build({
  entryPoints: ['lib/report/matrix/client/client.ts', 'lib/report/matrix/client/style.css'],
  outdir: 'dist/matrix',
  bundle: true,
  minify: true,
  target: ['chrome110', 'firefox115', 'safari16'],
});

mkdirSync('dist/suites');
for (const name of builtInNames()) writeFileSync(`dist/suites/${name}.json`, JSON.stringify(await loadSuite(name)));
