import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { start } from '../support/cli.js';
import { fileWith, folderWith, ROOT } from '../support/files.js';
import { serveStatement } from '../support/servers.js';
import { launchServer } from '../support/smart/launch.js';
import { statement } from '../support/statements.js';

async function succeed(command, args, cwd) {
  // The settings that npm hands its scripts would tie the install to this checkout.
  const env = { ...process.env, npm_config_local_prefix: undefined };
  const run = await start(command, args, { cwd, env });
  expect(run.code, run.stdout + run.stderr).to.equal(0);
  return run.stdout;
}

/** A git repository with the working tree's files, and nothing built or installed. */
async function freshRepository() {
  const folder = folderWith();
  const files = (await succeed('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], ROOT)).split(
    '\0',
  );
  for (const file of files.filter((each) => each && existsSync(join(ROOT, each))))
    cpSync(join(ROOT, file), join(folder, file));
  await succeed(
    'sh',
    ['-c', 'git init -q && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm test'],
    folder,
  );
  return folder;
}

/** A run whose login steps need the optional peer. */
async function runWithLogin(bin) {
  const { base, app } = await launchServer();
  const auth = { ...app, login: [{ click: 'text=Allow' }] };
  const cwd = folderWith({ 'targets.json': { targets: [{ name: 'a', url: base, auth }] } });
  return start(bin, ['run', 'fhir-rest', '--targets', 'targets.json', '--probe', 'read', '--report', 'json'], { cwd });
}

describe('installed outside the checkout', function () {
  this.timeout(600_000);
  const sources = {
    'npm pack': async () => {
      const folder = folderWith();
      await succeed('npm', ['pack', '--pack-destination', folder], ROOT);
      return join(folder, readdirSync(folder)[0]);
    },
    'a git URL': async () => `git+${pathToFileURL(await freshRepository())}`,
  };
  for (const [name, make] of Object.entries(sources)) {
    it(`runs the main job and the API from ${name}`, async () => {
      const cwd = folderWith({
        'package.json': { private: true, type: 'module' },
        'use.ts':
          "import { queryFeatures } from 'fhir-assay';\nexport const answer: 'yes' | 'no' | 'unknown' | undefined = (await queryFeatures('batch', { server: 's' }))[0]?.answer;",
      });
      await succeed('npm', ['install', '--prefer-offline', await make()], cwd);
      const bin = join(cwd, 'node_modules', '.bin', 'fhir-assay');
      const run = await start(bin, ['run', 'us-core-6.1.0', '--server', (await serveStatement(statement())).base], {
        cwd,
      });
      expect([
        run.code,
        run.results().targets[0].outcome,
        existsSync(join(run.out, 'allure', 'index.html')),
      ]).to.deep.equal([1, 'nonconformant', true]);
      const record = fileWith({ resourceType: 'Patient', gender: 'm' });
      expect((await start(bin, ['validate', record], { cwd })).stdout).to.include('administrative-gender');
      const login = await runWithLogin(bin);
      expect(login.stdout + login.stderr).to.match(/playwright-core,\s+which\s+is\s+not\s+installed/);
      expect(login.code).to.equal(2);
      await succeed(bin, ['demo', '--report', 'json'], cwd);
      await succeed(
        join(ROOT, 'node_modules', '.bin', 'tsc'),
        [
          '--noEmit',
          '--strict',
          '--module',
          'nodenext',
          '--target',
          'es2023',
          '--lib',
          name === 'npm pack' ? 'es2023' : 'es2023,dom',
          'use.ts',
        ],
        cwd,
      );
      expect(readdirSync(join(cwd, 'node_modules', 'fhir-assay')))
        .to.not.include.members(['test'])
        .and.not.include('lib');
    });
  }
});
