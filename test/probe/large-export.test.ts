import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { runSuite } from '../../lib/index.js';
import { BULK_TOKEN, bulkServer } from '../support/bulk.js';
import { fileWith, folderWith } from '../support/files.js';
import { packageOf } from '../support/packages.js';
import { boundTo, coded, folderOf, observation, profile, urlOf, valueSet } from '../support/profiles.js';
import { serve } from '../support/servers.js';
import { suiteFile } from '../support/statements.js';

const FILLER = 130;
const TAIL = 3000;
const padded = (length, more = {}) => JSON.stringify(observation({ note: [{ text: 'a'.repeat(length) }], ...more }));
/** `odd` gives the fields of the records that are not plain, or their whole line. */
const tailOf = (odd) =>
  Array.from({ length: TAIL }, (_, at) => {
    const own = odd(at);
    return typeof own === 'string' ? own : padded(1000, { id: `r${at}`, ...own });
  }).join('\n');

describe('a large export', () => {
  let helpers: object[];
  const watch = (worker) => {
    const helper = { ready: once(worker, 'message').catch(() => {}), replies: [], hasEnded: false };
    worker.on('message', (reply) => reply === 'ready' || helper.replies.push(reply));
    worker.on('exit', () => Object.assign(helper, { hasEnded: true }));
    helper.others = helpers.filter(({ hasEnded }) => !hasEnded).length;
    helpers.push(helper);
  };

  before(function () {
    if (availableParallelism() < 2) this.skip();
  });
  beforeEach(() => {
    helpers = [];
    process.on('worker', watch);
  });
  afterEach(() => process.off('worker', watch));

  /** Its one file starts with 13 MB of sound records. The rest waits until a helper thread is there to share it. */
  function serverWith(tail, onFile = () => {}) {
    const around = async ({ path }, response) => {
      if (!path.startsWith('/files')) return undefined;
      onFile();
      const hired = helpers.length ? undefined : once(process, 'worker');
      response.writeHead(200, { 'content-type': 'application/fhir+ndjson' });
      response.write(`${padded(100_000)}\n`.repeat(FILLER));
      await hired;
      await helpers[0].ready;
      if (typeof tail === 'string') response.end(tail);
      else tail(response);
      return null;
    };
    return bulkServer({ around, records: [observation()] });
  }

  const targetOf = ({ base }, name = 'a') => ({
    name,
    location: base,
    group: 'g1',
    auth: { type: 'bearer', token: BULK_TOKEN },
  });
  const run = (servers, shall, options = {}) =>
    runSuite(suiteFile([{ shall }]), {
      server: servers.map((server, at) => targetOf(server, `s${at}`)),
      probe: { mode: 'export', rate: 1e5 },
      offline: true,
      keepIds: true,
      retries: 0,
      ...options,
    });
  const resultsOf = async (...args) => (await run(...args)).targets[0].results;
  const doneByHelpers = () => helpers.flatMap(({ replies }) => replies).filter(Boolean).length;
  const countsOf = ({ records }) => [records.counted, records.valid];

  it('is shared with a helper, and each record is counted once and in order', async () => {
    const twice = (at) => `{"id":"r${at}","status":"final",${padded(1000).slice(1)}`;
    const tail = tailOf((at) => [{ status: 'done' }, twice(at)][at % 300]);
    const [files, valid] = await resultsOf([await serverWith(tail)], ['export.files', 'export.valid']);

    expect(files.reason).to.include('All of 3,130 lines');
    expect(countsOf(valid)).to.deep.equal([FILLER + TAIL, FILLER + TAIL - 20]);
    const idsFrom = (first) => Array.from({ length: 10 }, (_, at) => `Observation/r${first + at * 300}`);
    expect(valid.records.findings.map(({ key, count, ids }) => [key, count, ids])).to.deep.equal([
      ['binding', 10, idsFrom(0)],
      ['syntax', 10, idsFrom(1)],
    ]);
    expect(doneByHelpers()).to.be.above(0);
    expect(helpers.map(({ hasEnded }) => hasEnded)).to.deep.equal([true]);
  });

  it('has its first faulty line named, and is not called valid beside a broken one', async () => {
    const foreign = '{"resourceType":"Patient"}';
    const tail = tailOf((at) => (at === TAIL - 1 ? '{"resourceType":"Obs' : at % 50 === 7 && foreign) || undefined);
    const [files, valid] = await resultsOf([await serverWith(tail)], ['export.files', 'export.valid']);
    expect([files.verdict, valid.verdict]).to.deep.equal(['fail', 'inconclusive']);
    expect(files.reason).to.include(`Line ${FILLER + 8} is no Observation`);
  });

  it('passes nothing where the connection drops while a helper is at work', async () => {
    const tail = (response) => response.write(`${tailOf(() => undefined)}\n`, () => response.socket.end());
    const [files, valid] = await resultsOf([await serverWith(tail)], ['export.files', 'export.valid']);
    expect([files.verdict, valid.verdict]).to.deep.equal(['inconclusive', 'inconclusive']);
    expect(files.reason).to.include('only a part was read');
    expect(doneByHelpers()).to.be.above(0);
  });

  it('tells how many lines came before one that is too long', async () => {
    const tail = (response) => response.write(`${tailOf(() => undefined)}\n${'a'.repeat(300_000)}`);
    const [files] = await resultsOf([await serverWith(tail)], ['export.files', 'export.valid'], { maxBytes: 200_000 });
    expect(files.verdict).to.equal('inconclusive');
    expect(files.reason).to.include('3,130 lines could be read: line 3131 is longer');
    expect(doneByHelpers()).to.be.above(0);
  });

  it("is held to a guide's profile on every thread, and one record shows an element", async () => {
    const odd = (at) => (at === 1 ? { issued: '2020-01-01T00:00:00Z' } : at % 100 === 0 && { note: undefined });
    const [valid, own, issued, method] = await resultsOf(
      [await serverWith(tailOf(odd))],
      [
        'export.valid',
        'valid@Observation(o)',
        ...['issued', 'method'].map((name) => `mustSupport@Observation(o#Observation.${name})`),
      ],
      { packages: folderOf([profile('o', 'Observation', { note: { min: 1 } })]) },
    );
    const expected = [FILLER + TAIL, FILLER + TAIL - 30];
    expect([countsOf(valid), countsOf(own)]).to.deep.equal([expected, expected]);
    expect([issued.verdict, method.verdict]).to.deep.equal(['pass', 'inconclusive']);
    expect(doneByHelpers()).to.be.above(0);
  });

  describe('whose later records need a dependency', () => {
    const LOINC_LIST = 'http://loinc.org/vs/LL1-1';
    const guideWith = (elements) => {
      const files = {
        'o.json': profile('o', 'Observation', elements),
        'l.json': profile('l', 'Observation', { code: { binding: { strength: 'required', valueSet: LOINC_LIST } } }),
      };
      return packageOf('x.ig', '1.0.0', files, { 'x.terms': '2.0.0' });
    };
    const guide = () => fileWith(guideWith({ code: boundTo('v') }), 'ig.tgz');
    const onlyCode = (code) => valueSet('v', { include: [{ system: 'urn:x:y', concept: [{ code }] }] });
    const terms = () =>
      packageOf('x.terms', '2.0.0', { 'v.json': onlyCode('a'), 'l.json': { ...onlyCode('a'), url: LOINC_LIST } });
    const claiming = (name, code) => ({ meta: { profile: [urlOf(name)] }, code: coded('urn:x:y', code) });
    const EVERY_TENTH = tailOf((at) => claiming('o', at % 10 ? 'a' : 'b'));

    async function withRegistry(answer, { packages = guide(), onFile = undefined, tail = EVERY_TENTH } = {}) {
      const registry = await serve(answer);
      const options = { packages, registry: registry.base, packageCache: join(folderWith(), 'cache'), offline: false };
      const [valid] = await resultsOf([await serverWith(tail, onFile)], ['export.valid'], options);
      return { valid, downloads: registry.asked('/x.terms/2.0.0').length };
    }
    const withTerms = ({ path }) => (path === '/x.terms/2.0.0' ? { body: terms() } : 404);

    it('has it fetched once, and the helper goes on with it', async () => {
      const { valid, downloads } = await withRegistry(withTerms);
      expect([...countsOf(valid), valid.records.unchecked]).to.deep.equal([FILLER + TAIL, FILLER + TAIL - 300, 0]);
      expect(downloads).to.equal(1);
      expect(helpers.map(({ replies }) => [replies.includes(undefined), Boolean(replies.at(-1))])).to.deep.equal([
        [true, true],
      ]);
    });

    it('has those checks counted as unchecked where it cannot be had', async () => {
      const { valid } = await withRegistry(() => 404);
      expect([...countsOf(valid), valid.records.unchecked]).to.deep.equal([FILLER + TAIL, FILLER + TAIL, TAIL]);
      expect(Boolean(helpers[0].replies.at(-1))).to.equal(true);
    });

    it('has every later record judged with it, even one that would not have had it loaded', async () => {
      const tail = tailOf((at) => (at === 10 ? claiming('o', 'a') : at >= 150 && at < 250 && claiming('l', 'b')));
      const { valid } = await withRegistry(withTerms, { tail });
      expect(countsOf(valid)).to.deep.equal([FILLER + TAIL, FILLER + TAIL - 100]);
    });

    it('takes the first by name of two files with one URL, from the download as from the cache', async () => {
      const swapped = (path) => path.replace(/\/([ab])\.json$/, (_, name) => (name === 'a' ? '/b.json' : '/a.json'));
      const body = packageOf('x.terms', '2.0.0', { 'a.json': onlyCode('b'), 'b.json': onlyCode('a') }, {}, swapped);
      const { valid } = await withRegistry(({ path }) => (path === '/x.terms/2.0.0' ? { body } : 404));
      expect(countsOf(valid)).to.deep.equal([FILLER + TAIL, FILLER + TAIL - 300]);
    });

    const MISHAPS = { removed: rmSync, rebuilt: (path) => writeFileSync(path, guideWith({})) };
    for (const [what, befall] of Object.entries(MISHAPS))
      it(`is judged by the guide as it was, where that is ${what} before the helper starts`, async () => {
        const packages = guide();
        const { valid } = await withRegistry(withTerms, { packages, onFile: () => befall(packages) });
        expect([...countsOf(valid), doneByHelpers()]).to.deep.equal([FILLER + TAIL, FILLER + TAIL - 300, 0]);
      });
  });

  it('shares one helper with the exports of other targets, and no record', async () => {
    const faulty = (every) => serverWith(tailOf((at) => at % every === 0 && { status: 'done' }));
    const { targets } = await run([await faulty(10), await faulty(100)], ['export.valid']);
    expect(targets.map(({ results }) => countsOf(results[0]))).to.deep.equal([
      [FILLER + TAIL, FILLER + TAIL - 300],
      [FILLER + TAIL, FILLER + TAIL - 30],
    ]);
    expect(Math.max(...helpers.map(({ others }) => others))).to.equal(0);
  });

  it('leaves no thread and no job behind when it is interrupted', async () => {
    const stop = new AbortController();
    const server = await serverWith((response) => response.write(`${tailOf(() => undefined)}\n`, () => stop.abort()));
    const { targets } = await run([server], ['export.valid'], { signal: stop.signal });
    expect(targets.flatMap(({ results }) => results)).to.deep.equal([]);
    expect([helpers.map(({ hasEnded }) => hasEnded), server.jobs.map(({ state }) => state)]).to.deep.equal([
      [true],
      ['deleted'],
    ]);
  });
});
