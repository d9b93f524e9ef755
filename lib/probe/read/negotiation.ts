import { normalFormat } from '../../feature/spelling.js';
import { child, type Element, text } from '../../fhir/elements.js';
import { FHIR_JSON, FHIR_XML } from '../../http/media-types.js';
import type { ProbeContext } from '../probe.js';
import { isFhirAnswer, pathOf, type Reply, versionOf } from '../reply.js';
import { Untried } from '../undecided.js';

/** What a read does with its headers: conditions, formats and CORS. */

export async function conditionalRead(
  sample: Element,
  { client, keep }: ProbeContext,
  kind: 'not-match' | 'modified-since',
): Promise<void> {
  const path = pathOf(sample);
  const { ok, headers, resource } = await client.get(path);
  const modified = Date.parse(headers['last-modified'] ?? text(child(resource, 'meta', 'lastUpdated')) ?? '');
  const tag = headers.etag ?? (versionOf(resource) && `W/"${versionOf(resource)}"`);
  // A second later too, since a server may compare the header's whole seconds with its own milliseconds.
  const dates = Number.isNaN(modified) ? [] : [modified, modified + 1000].map((time) => new Date(time).toUTCString());
  const [name, current, older] =
    kind === 'not-match'
      ? ['if-none-match', tag ? [tag] : [], 'W/"987654321"']
      : ['if-modified-since', dates, 'Thu, 01 Jan 1970 00:00:01 GMT'];
  if (!ok || current.length === 0)
    throw new Untried(`the sample gave no ${kind === 'not-match' ? 'version' : 'time of change'} to ask with`);
  let reply: Reply | undefined;
  for (const value of current)
    if (reply?.status !== 304) reply = await client.send('GET', path, { headers: { [name]: value } });
  const last = reply as Reply;
  if (isFhirAnswer(last) && versionOf(last.resource) !== versionOf(resource))
    throw new Untried('the sample changed while it was being probed');
  keep(last, { facts: last.status === 304 || isFhirAnswer(last) ? { notModified: last.status === 304 } : undefined });
  if (last.status !== 304) return;
  const stale = await client.send('GET', path, { headers: { [name]: older } });
  keep(stale, { facts: stale.status === 304 || isFhirAnswer(stale) ? { modified: stale.status !== 304 } : undefined });
}

export const FORMATS: Record<string, [syntax: string, ...mediaTypes: string[]]> = {
  json: ['json', FHIR_JSON],
  xml: ['xml', FHIR_XML],
  ttl: ['turtle', 'application/fhir+turtle', 'text/turtle'],
};

export async function format({ client, anyRecord, question, keep }: ProbeContext): Promise<void> {
  const name = normalFormat(String(question.value));
  const [syntax, ...mediaTypes] = FORMATS[name] as [string, ...string[]];
  const path = pathOf(await anyRecord());
  const tries: Reply[] = [];
  for (const [query, accept] of [...mediaTypes.map((each) => ['', each]), [`?_format=${name}`, '*/*']] as [
    string,
    string,
  ][]) {
    const reply = await client.send('GET', path + query, { headers: { accept } });
    if (isFhirAnswer(reply) && reply.syntax === syntax) return keep(reply, { facts: { inFormat: true } });
    tries.push(reply);
  }
  const isRefusal = (reply: Reply): boolean => reply.status === 406 || reply.status === 415 || isFhirAnswer(reply);
  const first = tries[0] as Reply;
  if (!isRefusal(first) || tries.some((reply) => !isRefusal(reply) && reply.status !== 400))
    return keep(tries.find((reply) => !isRefusal(reply)) as Reply, { unsupported: undefined });
  keep(first, { facts: { inFormat: false } });
}

export async function cors({ client, anyRecord, keep }: ProbeContext): Promise<void> {
  const [path, origin] = [pathOf(await anyRecord()), 'https://app.example.org'];
  const plain = await client.send('GET', path, { headers: { origin } });
  const preflight = await client.send('OPTIONS', path, {
    anonymous: true,
    headers: { origin, 'access-control-request-method': 'GET' },
  });
  const allows = ({ headers }: Reply): boolean =>
    ['*', origin].includes(headers['access-control-allow-origin'] as string);
  // A browser needs the header on the reply itself, whatever the preflight said.
  if (allows(plain) || (allows(preflight) && isFhirAnswer(plain)))
    return keep(plain, { facts: { allowsOrigin: allows(plain) } });
  // Signs of a server that does CORS, but for listed origins only. Taking a preflight at all is one.
  const isChoosy = [plain, preflight].some(
    ({ headers, status }) =>
      status === 403 ||
      /\borigin\b/i.test(headers.vary ?? '') ||
      Object.keys(headers).some((name) => name.startsWith('access-control-')),
  );
  if (isChoosy || !isFhirAnswer(plain) || ![404, 405, 501].includes(preflight.status)) {
    throw new Untried('the server may allow CORS for other origins than the one tried');
  }
  keep(preflight, { facts: { allowsOrigin: false } });
}
