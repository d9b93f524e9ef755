import { chmodSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { builtInNames } from '../lib/suite/built-in.js';
import { loadSuite } from '../lib/suite/load.js';

// dist/types comes from tsc, which is slow, and so is kept.
for (const name of existsSync('dist') ? readdirSync('dist') : [])
  if (name !== 'types') rmSync(`dist/${name}`, { recursive: true });

await build({
  entryPoints: {
    cli: 'lib/cli/main.ts',
    index: 'lib/index.ts',
    reporter: 'lib/report/allure/reporter.ts',
    'mocha-spec': 'lib/cli/mocha/spec.ts',
    'mocha-reporter': 'lib/cli/mocha/reporter.ts',
  },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
});
chmodSync('dist/cli.js', 0o755);

await build({
  entryPoints: ['lib/report/matrix/client/client.ts', 'lib/report/matrix/client/style.css'],
  outdir: 'dist/matrix',
  bundle: true,
  minify: true,
  target: ['chrome110', 'firefox115', 'safari16'],
});

mkdirSync('dist/suites');
for (const name of builtInNames()) writeFileSync(`dist/suites/${name}.json`, JSON.stringify(await loadSuite(name)));
