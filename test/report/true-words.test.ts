import { expect } from 'chai';
import { runSuite } from '../../lib/index.js';
import { strengthOfFinding } from '../../lib/report/findings/finding.js';
import { findingsOf } from '../../lib/report/findings/fold.js';
import { assay } from '../support/cli.js';
import { clinicServer } from '../support/clinic/server.js';
import { faultOf, fileWith, read, readJson } from '../support/files.js';
import { asserts, READ, script, store } from '../support/scripts.js';
import { serve } from '../support/servers.js';
import { judged, statement, suiteFile, type } from '../support/statements.js';

describe('what reports say', () => {
  it("keeps one vendor's trouble out of another's TestReport, and a note on it out of their page", async () => {
    const zenith = await serve(({ path }) => (path === '/metadata' ? statement() : 401));
    const suite = suiteFile([{ shall: 'read@Patient' }, { shall: { attest: 'It is documented.' }, id: 'docs' }]);
    const attested = fileWith([{ id: 'docs', answer: 'yes', by: 'Tester', date: '2026-01-01', note: 'Unlike Zenith' }]);
    const targets = fileWith([
      { name: 'Acme', file: fileWith(statement()) },
      { name: 'Zenith', url: zenith.base, auth: { type: 'bearer', token: { file: fileWith('token-918273') } } },
    ]);
    const flags = ['--targets', targets, '--attestations', attested, '--probe', 'read'];
    const { out } = await assay(['run', suite, ...flags, '--report', 'testreport,matrix']);
    expect(read(out, 'TestReport-Zenith.json')).to.include('NOT JUDGED IN FULL');
    expect(JSON.stringify(readJson(out, 'TestReport-Acme.json').setup ?? '')).to.not.include('Zenith');
    expect(read(out, 'matrix', 'Acme.html')).to.not.include('Zenith');
  });

  it('does not call untried what a probe tried, nor offer that probe again', async () => {
    const metadata = statement([type('Patient'), type('Goal', 'search-type', 'patient target-date')]);
    const suite = [{ shall: ['read@Patient', 'searchCombination@Goal(patient+target-date)'] }];
    const { base } = await clinicServer({ metadata, around: ({ path }) => (path === '/Goal' ? 403 : undefined) });
    const [finding] = findingsOf((await judged(suite, base, { probe: { mode: 'read', rate: 1e5 } })).results);
    expect([finding.kind, finding.next.includes('--probe')]).to.deep.equal(['Unconfirmed', false]);
  });

  it("does not make an unmet SHALL of a script's warning", async () => {
    const warns = fileWith(script([[READ, asserts({ response: 'gone', warningOnly: true })]]));
    const run = await assay(['testscript', warns, '--server', (await store()).base, '--report', 'markdown']);
    expect(findingsOf(run.results().targets[0].results).map(strengthOfFinding)).to.deep.equal(['SHOULD']);
    expect(read(run.out, 'summary.md')).to.include('Passes with a warning').and.not.include('Unmet SHALL');
  });

  it('finds a gap in an unconfirmed SHOULD, and keeps the waiver of what is unconfirmed', async () => {
    const waivers = fileWith([{ id: 'readHistory@Patient', reason: 'Soon', expires: '2999-01-01' }]);
    const flags = ['--server', fileWith(statement()), '--waivers', waivers, '--report', 'markdown'];
    const { out } = await assay(['run', suiteFile([{ should: 'readHistory@Patient' }]), ...flags]);
    expect(read(out, 'summary.md'))
      .to.include('Unconfirmed SHOULD')
      .and.not.match(/No gaps|can be removed/);
  });

  it('names a suite that the baseline was not judged by', async () => {
    const [server, by] = [fileWith(statement()), (name) => suiteFile([{ shall: 'batch' }], { name })];
    const baseline = await runSuite(by('old'), { server });
    const notesBy = async (name) => (await runSuite(by(name), { server, baseline })).comparison.notes.join();
    expect([await notesBy('old'), (await notesBy('new')).includes('not judged by new')]).to.deep.equal(['', true]);
  });

  it("links to no script from a profile's rule", async () => {
    const suite = suiteFile([{ shall: 'batch' }], { profiles: [{ for: 'p', link: 'javascript:alert(1)' }] });
    const fault = await faultOf(() => runSuite(suite, { server: fileWith(statement()) }));
    expect(fault.message).to.include('must be an http or https URL');
  });
});
