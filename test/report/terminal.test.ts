import { expect } from 'chai';
import { assay, CLI, start } from '../support/cli.js';
import { PATIENT_IDS } from '../support/clinic/records.js';
import { clinicServer } from '../support/clinic/server.js';
import { fileWith, read } from '../support/files.js';
import { serveStatement } from '../support/servers.js';
import { statement, suiteFile, type } from '../support/statements.js';

const JSON_ONLY = ['--report', 'json'];
const lastLine = ({ stdout }) => stdout.trimEnd().split('\n').at(-1).trim();
const countLines = ({ stdout, stderr }) => (stdout + stderr).trimEnd().split('\n').length;

describe('the terminal', () => {
  const poor = () => fileWith(statement([type('Patient', 'read', 'name'), type('Observation')]));
  const GUIDES = ['us-core-6.1.0', 'ipa-1.0.0', 'bulk-data-2.0.0', 'fhir-rest'];

  it('fits one vendor in 45 lines and six in 120, and with --verbose leaves out no gap', async () => {
    const six = [...'abcdef'].flatMap((name) => ['--server', `${name}=${poor()}`]);
    const [one, several, verbose] = await Promise.all([
      assay(['run', ...GUIDES, '--server', poor(), '--report', 'matrix,markdown,csv']),
      assay(['run', ...GUIDES, ...six, '--report', 'matrix,markdown,csv']),
      assay(['run', ...GUIDES, '--server', poor(), ...JSON_ONLY, '--verbose']),
    ]);
    expect(countLines(one)).to.be.within(30, 45);
    expect(countLines(several)).to.be.within(60, 120);
    const gaps = verbose.results().targets[0].results.filter(({ verdict }) => ['fail', 'warn'].includes(verdict));
    expect(gaps.length).to.be.above(100);
    for (const { id } of gaps) expect(verbose.stdout).to.include(id);
  });

  it('ends with a command that runs, and that confirms what was only claimed', async () => {
    const suite = suiteFile([{ shall: ['read@Patient', 'search-type@Observation'] }]);
    const first = await assay(['run', suite, '--server', `it's ours=${(await clinicServer()).base}`, ...JSON_ONLY]);
    expect(first.stdout).to.include('can settle up to 2 requirements');
    const command = lastLine(first).replace('fhir-assay', `"${process.execPath}" "${CLI}"`);
    const second = await start('sh', ['-c', `${command} --probe-rate 10000 --report json`]);
    const [{ name, results }] = second.results().targets;
    expect([name, results.map(({ basis }) => basis)]).to.deep.equal(["it's ours", ['shown', 'shown']]);
    expect(second.stdout).to.not.include('Next:');
  });

  it('ends with a command that leaves evidence in place, and with none where the run could not be done', async () => {
    const flags = ['run', suiteFile([{ shall: 'read@Patient' }]), '--report', 'evidence', '--probe-rate', '10000'];
    const first = await assay([...flags.slice(0, -2), '--server', (await clinicServer()).base]);
    const manifest = read(first.out, 'evidence', 'manifest.json');
    const command = lastLine(first).replace('fhir-assay', `"${process.execPath}" "${CLI}"`);
    expect(await start('sh', ['-c', `${command} --report json`], { cwd: first.cwd })).to.include({ code: 0 });
    expect(read(first.out, 'evidence', 'manifest.json')).to.equal(manifest);

    const barren = await assay([...flags, '--server', (await serveStatement(statement())).base, '--probe', 'read']);
    expect([barren.code, lastLine(barren).endsWith('so it exits 2.')]).to.deep.equal([2, true]);
  });

  it('offers to write only when nothing else is left, with a caution, and repeats no patient id', async () => {
    const flags = [suiteFile([{ shall: ['read@Patient', 'create@Patient'] }]), ...JSON_ONLY, '--probe-rate', '10000'];
    const metadata = statement([type('Patient', 'read create')]);
    flags.push('--server', (await clinicServer({ metadata })).base);
    expect(lastLine(await assay(['run', ...flags]))).to.match(/--probe read$/);
    const probed = await assay(['run', ...flags, '--probe', 'read', '--patient', PATIENT_IDS[0]]);
    expect(lastLine(probed)).to.match(/--probe \S*write --patient "\$PATIENT_ID"$/);
    expect(probed.stdout).to.include('use a test server').and.not.include(PATIENT_IDS[0]);
  });
});
