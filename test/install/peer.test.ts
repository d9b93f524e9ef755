import { once } from 'node:events';
import { expect } from 'chai';
import { start } from '../support/cli.js';
import { folderWith } from '../support/files.js';
import { judged, verdicts } from '../support/statements.js';

// Installed here and not as a dev dependency, since it is 144 MB.
const SERVER = `
const { Server } = require('@asymmetrik/node-fhir-server-core');
const service = { search: async () => [], searchById: async () => null };
const server = new Server({ profiles: { patient: { service, versions: ['3_0_1', '4_0_0'] } }, logging: { level: 'emerg' } });
const listener = server.configureMiddleware().setProfileRoutes().setErrorRoutes().app.listen(0, '127.0.0.1', () => process.stdout.write('port ' + listener.address().port));`;

describe("Asymmetrik's FHIR server", function () {
  this.timeout(600_000);

  it('is judged by the statements that it generates, for STU3 and R4', async () => {
    const cwd = folderWith({ 'package.json': { private: true }, 'server.cjs': SERVER });
    const installed = await start(
      'npm',
      ['install', '--prefix', cwd, '--ignore-scripts', '--prefer-offline', '@asymmetrik/node-fhir-server-core@2.2.5'],
      { cwd, env: process.env },
    );
    expect(installed.code, installed.stderr).to.equal(0);
    const running = start(process.execPath, ['server.cjs'], { cwd });
    try {
      const [said] = await Promise.race([once(running.child.stdout, 'data'), running.then(({ stderr }) => [stderr])]);
      expect(said).to.match(/port \d+/);
      const suite = [
        { shall: ['fhirVersion(R4)', 'resource@Patient', 'searchParam@Patient(birthdate)', 'resource@Goal'] },
      ];
      const on = async (version) =>
        Object.values(verdicts(await judged(suite, `http://127.0.0.1:${/port (\d+)/.exec(said)[1]}/${version}`)));
      expect([await on('4_0_0'), await on('3_0_1')]).to.deep.equal([
        ['pass', 'pass', 'pass', 'fail'],
        ['fail', 'pass', 'pass', 'fail'],
      ]);
    } finally {
      running.child.kill();
    }
  });
});
