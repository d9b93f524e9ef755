import { gzipSync } from 'node:zlib';
import { serve } from './servers.js';
import { statement, type } from './statements.js';

/** A Bulk Data server. Each of its `quirks` is a legal variation or a bug, by name. */

const outcome = (status, code = 'processing', headers = {}) => ({
  status,
  headers,
  body: { resourceType: 'OperationOutcome', issue: [{ severity: 'error', code }] },
});
const updated = (year) => ({ meta: { lastUpdated: `${year}-03-01T00:00:00Z` } });
const observation = (id, year, status) => ({
  resourceType: 'Observation',
  id,
  ...updated(year),
  status,
  code: { text: 'Zebulon' },
  subject: { reference: 'Patient/Zebulon1' },
});
export const BULK_RECORDS = [
  { resourceType: 'Patient', id: 'Zebulon1', ...updated(2019), gender: 'male' },
  { resourceType: 'Patient', id: 'Zebulon2', ...updated(2019), gender: 'female' },
  observation('Zebulon3', 2020, 'final'),
  observation('Zebulon4', 2021, 'amended'),
  observation('Zebulon5', 2022, 'final'),
];
export const BULK_TOKEN = 'bulk-token-0123456789';

function selected(records, query, has) {
  const [types, since, filter] = ['_type', '_since', '_typeFilter'].map((name) =>
    has(`ignores ${name}`) ? null : query.get(name),
  );
  const [, name, value] = /\?(\w+)=(.*)/.exec(filter ?? '') ?? [];
  const isNew = ({ meta }) => Date.parse(meta?.lastUpdated) > Date.parse(since) && !has('loses records under _since');
  const trimmed = ({ resourceType, id, meta, status, code }) => ({ resourceType, id, meta, status, code });
  return records
    .filter((record) => !types || types.split(',').includes(record.resourceType))
    .filter((record) => !since || isNew(record))
    .filter((record) => !name || record[name.replace('_', '')] === value)
    .map((record) => (query.has('_elements') && !has('ignores _elements') ? trimmed(record) : record));
}

function manifestOf(job, origin, has) {
  const types = [...new Set(job.records.map(({ resourceType }) => resourceType))];
  const parts = has('has several files a type') ? [0, 1] : [''];
  const output = types.flatMap((name) =>
    parts.map((part) => ({ type: name, url: `${origin}/files/${job.id}/${name}/${part}?signature=Zebulon` })),
  );
  const manifest = {
    transactionTime: has('has a date for its transactionTime') ? '2024-01-01' : new Date().toISOString(),
    request: job.request,
    requiresAccessToken: has('has a text for requiresAccessToken') ? 'true' : !has('has open files'),
    output: has('has an empty output') ? [] : output,
    error:
      has('has a file of notes') || has('reports an error')
        ? [{ type: 'OperationOutcome', url: `${origin}/files/${job.id}/OperationOutcome/` }]
        : [],
  };
  if (has('mixes types'))
    return { ...manifest, outputOrganizedBy: 'Patient', output: [{ url: `${origin}/files/${job.id}/all/` }] };
  return has('lacks error') ? { ...manifest, error: undefined } : manifest;
}

function fileOf(job, name, part, has) {
  const own = job.records.filter(
    ({ resourceType }, at) => [resourceType, 'all'].includes(name) && (part === '' || at % 2 === Number(part)),
  );
  const issue = [{ severity: has('reports an error') ? 'error' : 'information', code: 'processing' }];
  const lines = (name === 'OperationOutcome' ? [{ resourceType: name, issue }] : own).map((record) =>
    JSON.stringify(record),
  );
  if (name === 'Observation' && has('has a broken line')) lines.push('{"resourceType":"Obs');
  if (name === 'Observation' && has('has a line of another type')) lines.push(JSON.stringify(BULK_RECORDS[0]));
  if (name === 'Observation' && has('loses a file')) return outcome(404);
  const body = lines.join(has('ends lines with CRLF') ? '\r\n' : '\n');
  const headers = { 'content-type': has('serves files as HTML') ? 'text/html' : 'application/fhir+ndjson' };
  return has('gzips')
    ? { headers: { ...headers, 'content-encoding': 'gzip' }, body: gzipSync(body) }
    : { headers, body };
}

/** The handler alone, for a server that has more. `isSigned` tells a request with a sound token. */
export function bulkHandler({ quirks = [], records = BULK_RECORDS, isSigned, filesOrigin, operation = '$export' }) {
  const has = (quirk) => quirks.includes(quirk);
  const jobs = [];
  let wasBusy = false;

  const kickOff = ({ path, query, url }, origin) => {
    if (path.startsWith('/Group/') && !path.startsWith('/Group/g1/')) return outcome(404, 'not-found');
    if (has('has no export')) return outcome(405, 'not-supported');
    if (has('refuses _type') && query.has('_type')) return outcome(400, 'not-supported');
    if (has('refuses ndjson') && query.get('_outputFormat') === 'ndjson') return outcome(400, 'not-supported');
    if (has('is busy at first') && !wasBusy) {
      wasBusy = true;
      return outcome(429, 'throttled', { 'retry-after': '0' });
    }
    const isAlone = jobs.every(({ state }) => state !== 'running');
    const job = {
      id: jobs.length,
      state: 'running',
      polls: 0,
      request: origin + url,
      records: selected(records, query, has),
      isAlone,
    };
    jobs.push(job);
    return {
      status: 202,
      headers: has('names no job') ? {} : { 'content-location': `${origin}/jobs/${job.id}?key=Zebulon` },
    };
  };

  const cancel = (job) => {
    if (has('cannot cancel')) return outcome(405, 'not-supported');
    if (!has('keeps a cancelled job')) job.state = 'deleted';
    return { status: has('cancels with 200') ? 200 : 202 };
  };

  const poll = (job, origin) => {
    const isFirst = job.polls++ === 0;
    if (isFirst && has('slips once')) return outcome(500, 'transient', { 'retry-after': '0' });
    const pause = has('gives a date to retry') ? new Date().toUTCString() : '0';
    if ((isFirst && !has('is done at once')) || has('never ends'))
      return { status: 202, headers: { 'retry-after': pause, 'x-progress': 'half way' } };
    job.state = 'done';
    if (has('fails its jobs')) return outcome(500, 'exception', { 'retry-after': '0' });
    return { headers: { 'content-type': 'application/json' }, body: manifestOf(job, filesOrigin ?? origin, has) };
  };

  const handle = async (request) => {
    const { path, method, headers } = request;
    const origin = `http://${headers.host}`;
    const [, area, id, name, part] = path.split('/');
    const step = (path.endsWith(`/${operation}`) && 'kick-off') || { jobs: 'status', files: 'files' }[area];
    if (!step) return undefined;
    const isOpen = has(`leaves ${step} open`) || (step === 'files' && has('has open files'));
    if (!isOpen && !(await isSigned(request))) return outcome(401, 'login');
    if (step === 'kick-off') return kickOff(request, origin);

    const job = jobs[id];
    if (!job || job.state === 'deleted') return outcome(404, 'not-found');
    if (step === 'status') return method === 'DELETE' ? cancel(job) : poll(job, origin);
    if (has('redirects files') && !request.query.has('moved'))
      return { status: 302, headers: { location: `${path}?moved` } };
    return fileOf(job, name, part, has);
  };
  return { handle, jobs };
}

export async function bulkServer({ around, quirks = [], ...options } = {}) {
  const isSigned = ({ headers }) => headers.authorization === `Bearer ${BULK_TOKEN}`;
  const { handle, jobs } = bulkHandler({ quirks, isSigned, ...options });
  const group = {
    resourceType: 'Group',
    id: 'g1',
    type: 'person',
    actual: true,
    ...updated(quirks.includes('has new members') ? 2024 : 2018),
  };
  const server = await serve(async (request, response) => {
    if (request.path === '/metadata')
      return statement([
        type('Group', 'read', '', { operation: [{ name: 'export', definition: 'http://x.test/export' }] }),
      ]);
    const reply = await around?.(request, response, jobs);
    if (reply !== undefined) return reply;
    return (await handle(request)) ?? (request.path === '/Group/g1' ? group : outcome(404, 'not-found'));
  });
  return { ...server, jobs, handle, kickOffs: () => server.requests.filter(({ path }) => /\$.*export/.test(path)) };
}
