import { bundled, type Element } from '../fhir/elements.js';
import { type Handler, refusal } from './http.js';

/** Adds to the demo's vendor an export of all its data, as the Group `demo`. It cannot cancel one. */
export function withExport(bundle: Element, others: Handler): Handler {
  const resources = bundled(bundle);
  return async (request) => {
    const { method, path, query, headers } = request;
    const base = `http://${headers.host}`;
    const [first, second] = path.split('/');
    if (path === 'Group/demo/$export') return { status: 202, headers: { 'content-location': `${base}/job?${query}` } };
    if (first !== 'job') return others(request);
    if (method !== 'GET') return refusal(405, 'not-supported', 'An export cannot be cancelled.');

    const lines = resources.filter(({ resourceType }) => resourceType === second).map((each) => JSON.stringify(each));
    if (second) return { status: 200, headers: { 'content-type': 'application/fhir+ndjson' }, text: lines.join('\n') };
    const types = query.get('_type')?.split(',') ?? [...new Set(resources.map(({ resourceType }) => resourceType))];
    const manifest = {
      transactionTime: new Date().toISOString(),
      request: `${base}/Group/demo/$export`,
      requiresAccessToken: false,
      output: types.map((type) => ({ type, url: `${base}/job/${type}` })),
      error: [],
    };
    return { status: 200, headers: { 'content-type': 'application/json' }, text: JSON.stringify(manifest) };
  };
}
