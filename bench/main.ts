import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { closeServers } from '../test/support/servers.js';
import { toTurtle, toXml } from '../test/support/syntaxes.js';
import { copiesOf, exportServer } from './export.js';
import { type Measurement, measure } from './measure.js';
import { answerEveryQuery, type Fleet, startFleet } from './servers.js';
import { statementOfSize, varied } from './statement.js';
import { unpackedUsCore, usCoreServer } from './us-core.js';

// npm run bench [-- <job>...] prints the table of docs/speed.md.

const scratch = mkdtempSync(join(tmpdir(), 'fhir-assay-bench-'));
const CONCURRENCY = '16';
const assay = (...args: string[]): string[] => ['dist/cli.cjs', ...args];
const usCore = (bases: string[], ...more: string[]): string[] =>
  assay('run', 'us-core-6.1.0', ...bases.flatMap((base) => ['--server', base]), '--out', join(scratch, 'out'), ...more);
const floor = (bases: string[]): string[] => [
  'bench/baselines/floor.js',
  bases.length > 1 ? CONCURRENCY : '1',
  ...bases,
];
const show = ({ seconds, megabytes }: Measurement): string =>
  `${seconds.toFixed(seconds < 1 ? 3 : 2)} s, ${Math.round(megabytes)} MB`;
const times = (own: Measurement, other: Measurement): number => own.seconds / other.seconds;

function row(job: string, own: string, baseline: string, reach: string, isMet: boolean): void {
  process.stdout.write(`| ${job} | ${own} | ${baseline} | ${reach} | ${isMet ? 'met' : '**missed**'} |\n`);
}

function ratioRow(
  job: string,
  own: Measurement,
  name: string,
  other: Measurement,
  most: number,
  megabytes = Number.POSITIVE_INFINITY,
): void {
  const reach = `at most ${most} ×${Number.isFinite(megabytes) ? `; ${megabytes} MB` : ''}`;
  row(
    job,
    show(own),
    `${name}: ${show(other)} (${times(own, other).toFixed(2)} ×)`,
    reach,
    times(own, other) <= most && own.megabytes <= megabytes,
  );
}

function serving(bytes: number, count = 1, delay = 0): Promise<Fleet> {
  const body = Buffer.from(JSON.stringify(statementOfSize(bytes)));
  return startFleet(count, delay, (path) => (path === '/metadata' ? body : undefined));
}

function file(name: string, content: string): string {
  writeFileSync(join(scratch, name), content);
  return join(scratch, name);
}

const large = await serving(3e6);
const JOBS: Record<string, () => Promise<void>> = {
  async query() {
    const [own, bare, kit] = await measure(
      21,
      assay('query', 'read@Patient(true)', '--server', ...large.bases),
      floor(large.bases),
      ['bench/baselines/fhir-kit-client.js', ...large.bases],
    );
    ratioRow('`query`, one feature, 3 MB statement', own, 'the floor', bare, 1.5);
    ratioRow('The same', own, 'fhir-kit-client', kit, 1);
  },
  async run() {
    const [own, bare] = await measure(21, usCore(large.bases, '--report', 'json'), floor(large.bases));
    ratioRow('`run us-core-6.1.0 --report json`, 3 MB statement', own, 'the floor', bare, 2, 200);
  },
  async reports() {
    const [own, allure] = await measure(5, usCore(large.bases), [
      'bench/baselines/allure.js',
      join(scratch, 'out', 'allure-results'),
      join(scratch, 'allure'),
    ]);
    const most = allure.seconds * 1.3 + 1.5;
    row(
      'The same with the default reports',
      show(own),
      `Allure's generator: ${show(allure)}`,
      `at most 1.3 × and 1.5 s: ${most.toFixed(2)} s`,
      own.seconds <= most,
    );
  },
  async requests() {
    const server = await startFleet(1, 0, answerEveryQuery);
    await measure(1, usCore(server.bases, '--report', 'json'));
    const fetches = server.requests.filter((path) => path.includes('metadata')).length;
    row(
      'US Core on a server that answers every query',
      `${server.requests.length} requests, ${fetches} for /metadata`,
      '',
      'at most 8, and none',
      server.requests.length <= 8 && fetches === 0,
    );
    server.close();
  },
  async fleet() {
    const fleet = await serving(3e5, 1000, 100);
    const all = (count: number): string[] =>
      usCore(fleet.bases.slice(0, count), '--report', 'json', '--concurrency', CONCURRENCY);
    const [hundred, thousand, bare] = await measure(3, all(100), all(1000), floor(fleet.bases));
    ratioRow(`1,000 servers, 100 ms away, 300 kB each, ${CONCURRENCY} at a time`, thousand, '100 servers', hundred, 12);
    ratioRow('The same', thousand, 'a bare script', bare, 3, 1000);
    fleet.close();
  },
  async largeFleet() {
    const statementOf = varied(statementOfSize(3e5));
    const hosts = await startFleet(100, 0, (path) => {
      const [, variant] = /^\/(\d+)\/metadata$/.exec(path) ?? [];
      return variant && statementOf(Number(variant));
    });
    const urls = Array.from({ length: 10_000 }, (_, at) => `${hosts.bases[at % hosts.bases.length]}/${at}`);
    const flags = ['--targets', file('fleet.csv', urls.join('\n')), '--report', 'json'];
    const runInto = (folder: string): string[] => ['run', 'us-core-6.1.0', ...flags, '--out', join(scratch, folder)];
    const [before, after] = [join(scratch, 'before', 'results.json'), join(scratch, 'after', 'results.json')];
    const jobs = {
      '10,000 servers, each with a statement of its own': runInto('before'),
      'The same, against that baseline': [...runInto('after'), '--baseline', before],
      '`diff` of the two': ['diff', before, after],
    };
    for (const [job, args] of Object.entries(jobs)) {
      const [own] = await measure(1, assay(...args));
      row(
        job,
        show(own),
        `${(statSync(before).size / 1e9).toFixed(1)} GB of results`,
        '1000 MB',
        own.megabytes <= 1000,
      );
    }
    hosts.close();
  },
  async probes() {
    const server = await usCoreServer(100);
    if (!server) return;
    const [own] = await measure(
      1,
      usCore([server.base], '--probe', 'read', '--patient', '85,355,907', '--report', 'json'),
    );
    const least = server.requests.length / 20;
    const baseline = `${server.requests.length} requests at 20 a second: ${least.toFixed(1)} s (${(own.seconds / least).toFixed(2)} ×)`;
    row(
      'US Core with `--probe read`, three patients, 100 ms away',
      show(own),
      baseline,
      'at most 1.3 ×',
      own.seconds <= least * 1.3,
    );
    closeServers();
  },
  async records() {
    const [guide, server] = [await unpackedUsCore(scratch), await usCoreServer(0)];
    if (!guide || !server) return;
    const flags = ['--package', guide, '--offline', '--report', 'json'];
    const probe = ['--probe', 'data', '--patient', '85,355,907', '--probe-rate', '100000'];
    const [served] = await measure(1, usCore([server.base], ...probe, ...flags));
    const { length } = server.requests;
    const job = 'US Core with `--probe data`, three patients, the rate lifted';
    row(job, show(served), '', '20 s; 500 MB', served.seconds < 20 && served.megabytes < 500);
    row('The same', `${length} requests`, 'Inferno: 1937', 'fewer, aiming for half', length < 1937);

    const { usCoreRecords } = await import('../test/support/corpus.js');
    const copy = (at: number): string =>
      usCoreRecords()
        .map((record: { id: string }) => JSON.stringify({ ...record, id: at ? `${record.id}-${at}` : record.id }))
        .join('\n');
    const onFiles = (times: number): string[] =>
      usCore(
        [server.base],
        '--data',
        file(`${times}.ndjson`, Array.from({ length: times }, (_, at) => copy(at)).join('\n')),
        ...flags,
      );
    const [some, many] = await measure(3, onFiles(10), onFiles(100));
    ratioRow('US Core with `--data`, 74,600 records', many, '7,460', some, 10);
    closeServers();
  },
  async validate() {
    const guide = await unpackedUsCore(scratch);
    if (!guide) return;
    const { usCoreRecords } = await import('../test/support/corpus.js');
    const lines = usCoreRecords().map((record: object) => `${JSON.stringify(record)}\n`);
    const own = (path: string): string[] => assay('validate', path, '--package', guide, '--offline');
    const theirs = (path: string): string[] => ['bench/baselines/medplum.js', path, guide];
    const [one, some, many] = [
      file('1.ndjson', lines[0]),
      ...[20, 200].map((times) => file(`${times}.ndjson`, lines.join('').repeat(times))),
    ] as [string, string, string];

    const [single, theirSingle] = await measure(11, own(one), theirs(one));
    ratioRow('`validate`, one US Core record', single, '@medplum/core', theirSingle, 0.5);
    const [batch, theirBatch, tenfold] = await measure(3, own(some), theirs(some), own(many));
    const rate = `@medplum/core: ${show(theirBatch)} (${times(theirBatch, batch).toFixed(1)} × its rate)`;
    row(
      `\`validate\`, ${(lines.length * 20).toLocaleString('en-US')} US Core records`,
      show(batch),
      rate,
      'at least 3 ×, aiming for 10 ×',
      times(theirBatch, batch) >= 3,
    );
    ratioRow('Ten times as many', tenfold, 'the row above', batch, 10, Math.round(batch.megabytes * 1.25));
  },
  async export() {
    const guide = await unpackedUsCore(scratch);
    if (!guide) return;
    const { corpus, usCoreRecords } = await import('../test/support/corpus.js');
    const records = usCoreRecords();
    const linesOf = copiesOf(records);
    const copies = Math.ceil(2 ** 30 / Buffer.byteLength(linesOf(0)));
    const onDisk = file('export.ndjson', '');
    for (let copy = 0; copy < copies; copy++) appendFileSync(onDisk, linesOf(copy));

    const server = await exportServer(records, copies);
    const suite = file('export.yaml', 'requirements: [{ shall: [export.files, export.valid] }]');
    const flags = [
      '--server',
      server.base,
      '--group',
      'all',
      '--offline',
      '--report',
      'json',
      '--out',
      join(scratch, 'out'),
    ];
    const archive = corpus('packages', 'hl7.fhir.us.core-6.1.0.tgz');
    const [own, alone, withGuide] = await measure(
      3,
      assay('run', suite, '--probe', 'export', '--package', guide, ...flags),
      assay('validate', onDisk, '--package', guide, '--offline'),
      assay(
        'run',
        suite,
        'us-core-6.1.0',
        '--probe',
        'data,export',
        '--probe-rate',
        '100000',
        '--package',
        archive,
        ...flags,
      ),
    );
    const count = (records.length * copies).toLocaleString('en-US');
    ratioRow(`An export of 1 GB, ${count} US Core records`, own, '`validate`', alone, 1.1, 400);
    row(
      "The same with US Core's suite, `--probe data,export`, and its package as an archive",
      show(withGuide),
      `\`validate\`: ${show(alone)} (${times(withGuide, alone).toFixed(2)} ×)`,
      '400 MB',
      withGuide.megabytes <= 400,
    );
    server.close();
  },
  async suite() {
    const suiteOf = (count: number): string[] => {
      const entries = Array.from({ length: count }, (_, index) => `  - shall: searchParam@Patient(parameter-${index})`);
      return assay(
        'run',
        file(`${count}.yaml`, `requirements:\n${entries.join('\n')}`),
        '--server',
        ...large.bases,
        '--report',
        'json',
        '--out',
        join(scratch, 'out'),
      );
    };
    const [thousand, tenThousand] = await measure(5, suiteOf(1000), suiteOf(10_000));
    ratioRow('A YAML suite of 10,000 requirements', tenThousand, '1,000', thousand, 12);
  },
  async syntaxes() {
    const writers = { JSON: JSON.stringify, XML: toXml, Turtle: (resource: unknown) => toTurtle(resource, 'new') };
    for (const [name, write] of Object.entries(writers)) {
      const overhead = write(statementOfSize(3e6)).length / 3e6;
      const queryOn = (bytes: number): string[] =>
        assay('query', 'read(true)', '--server', file(`${name}-${bytes}`, write(statementOfSize(bytes / overhead))));
      const [small, big] = await measure(3, queryOn(3e6), queryOn(3e7));
      ratioRow(`\`query\` on a file of 30 MB, ${name}`, big, '3 MB', small, 10);
    }
  },
};

process.stdout.write(
  `Node ${process.versions.node}, ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB\n\n| Job | fhir-assay | Baseline | Reach | |\n|---|---|---|---|---|\n`,
);
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(JOBS)) await JOBS[name]?.();
} finally {
  large.close();
  rmSync(scratch, { recursive: true });
}
