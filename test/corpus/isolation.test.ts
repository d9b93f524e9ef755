import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect } from 'chai';
import { assay } from '../support/cli.js';
import { corpusFiles } from '../support/corpus.js';
import { serve, serveStatement } from '../support/servers.js';
import { judged, verdicts } from '../support/statements.js';

describe('the whole corpus in one run, beside broken servers', () => {
  it('gives each healthy target the verdicts that it gets alone', async () => {
    const paths = corpusFiles('servers');
    const healthy = await Promise.all(
      paths.map(async (path) => `${basename(path)}=${(await serveStatement(readFileSync(path))).base}`),
    );
    const faults = [
      () => null,
      (_, response) => response.destroy() && null,
      () => 500,
      () => ({ status: 429, headers: { 'retry-after': '600' } }),
      () => ({ body: '<html></html>' }),
    ];
    const broken = await Promise.all(faults.map(async (handler) => (await serve(handler)).base));
    const run = await assay([
      'run',
      'us-core-6.1.0',
      ...[...broken, ...healthy].flatMap((server) => ['--server', server]),
      '--timeout',
      '6',
      '--report',
      'matrix,csv,markdown,junit,evidence',
    ]);
    const { targets } = run.results();
    expect([run.code, ...targets.slice(0, 5).map(({ outcome }) => outcome)]).to.deep.equal([
      2,
      ...Array(5).fill('error'),
    ]);
    for (const [index, path] of paths.entries())
      expect(verdicts(targets[index + 5]), path).to.deep.equal(verdicts(await judged('us-core-6.1.0', path)));
    expect((await assay(['verify', `${run.out}/evidence`])).code).to.equal(0);
  });
});
