import { nameFromDefinition, plainOperationName, readDefinition } from '../../feature/operations.js';
import type { Question } from '../../feature/question.js';
import { normalFormat } from '../../feature/spelling.js';
import { bundled, child, type Element, elements, text } from '../../fhir/elements.js';
import { outcomeText } from '../../fhir/outcome.js';
import { FHIR_JSON, FHIR_XML } from '../../http/media-types.js';
import { isFhirAnswer, isSame, matchesIn, pathOf, queryOf, type Reply, type Sending, Undecided } from '../client.js';
import type { Fact } from '../observation.js';
import type { Probe, ProbeContext } from '../probe.js';
import { testResource } from '../write/templates.js';

/** Asks for something that is known to exist, and keeps one fact about the resource that comes. */
async function expectResource(
  { client, keep }: ProbeContext,
  path: string,
  fact: Fact,
  holds: (resource: Element) => boolean,
): Promise<Reply> {
  const reply = await client.send('GET', path);
  keep(reply, { exists: true, facts: isFhirAnswer(reply) ? { [fact]: holds(reply.resource as Element) } : undefined });
  return reply;
}

function versionOf(resource: Element | undefined): string | undefined {
  return text(child(resource, 'meta', 'versionId'));
}

const isHistory = (bundle: Element): boolean => bundle.resourceType === 'Bundle' && bundle.type === 'history';

async function history(context: ProbeContext, path: string): Promise<void> {
  await expectResource(
    context,
    `${path}_history`,
    'isHistory',
    (bundle) =>
      isHistory(bundle) &&
      (!context.type ||
        bundled(bundle).every(
          ({ resourceType }) => resourceType === context.type || resourceType === 'OperationOutcome',
        )),
  );
}

async function search({ samples, client, type, keep }: ProbeContext): Promise<void> {
  const {
    resources: [sample],
    searches,
  } = await samples.of(type);
  const hasMatches = (reply: Reply): boolean =>
    reply.ok && matchesIn(reply.resource).some(({ resourceType }) => resourceType === type);
  const tries =
    sample && !searches.some(hasMatches)
      ? [...searches, await client.send('GET', type + queryOf([['_id', String(sample.id)]]))]
      : searches;
  const worked = tries.find(hasMatches);
  if (worked) return keep(worked, { facts: { hasMatches: true } });
  if (tries.some(({ ok }) => ok) || tries.length === 0) throw new Undecided(`no search found any ${type}`);
  // A 400 that says "not supported" may only be about a search with too few parameters.
  const last = tries.at(-1) as Reply;
  const isAlike = tries.every(({ status }) => status === last.status);
  if (!isAlike) throw new Undecided(`searches for ${type} were refused in different ways`);
  keep(last, {
    unsupported: (last.status === 404 && last.step.unsupported) || undefined,
    exists: sample !== undefined || undefined,
  });
}

async function conditionalRead(
  { client, samples, type, keep }: ProbeContext,
  kind: 'not-match' | 'modified-since',
): Promise<void> {
  const path = pathOf(await samples.one(type));
  const { ok, headers, resource } = await client.send('GET', path);
  const modified = Date.parse(headers['last-modified'] ?? text(child(resource, 'meta', 'lastUpdated')) ?? '');
  const tag = headers.etag ?? (versionOf(resource) && `W/"${versionOf(resource)}"`);
  // A second later too, since a server may compare the header's whole seconds with its own milliseconds.
  const dates = Number.isNaN(modified) ? [] : [modified, modified + 1000].map((time) => new Date(time).toUTCString());
  const [name, current, older] =
    kind === 'not-match'
      ? ['if-none-match', tag ? [tag] : [], 'W/"987654321"']
      : ['if-modified-since', dates, 'Thu, 01 Jan 1970 00:00:01 GMT'];
  if (!ok || current.length === 0)
    throw new Undecided(`the sample gave no ${kind === 'not-match' ? 'version' : 'time of change'} to ask with`);
  let reply: Reply | undefined;
  for (const value of current)
    if (reply?.status !== 304) reply = await client.send('GET', path, { headers: { [name]: value } });
  const last = reply as Reply;
  if (isFhirAnswer(last) && versionOf(last.resource) !== versionOf(resource))
    throw new Undecided('the sample changed while it was being probed');
  keep(last, { facts: last.status === 304 || isFhirAnswer(last) ? { notModified: last.status === 304 } : undefined });
  if (last.status !== 304) return;
  const stale = await client.send('GET', path, { headers: { [name]: older } });
  keep(stale, { facts: stale.status === 304 || isFhirAnswer(stale) ? { modified: stale.status !== 304 } : undefined });
}

const FORMATS: Record<string, [syntax: string, ...mediaTypes: string[]]> = {
  json: ['json', FHIR_JSON],
  xml: ['xml', FHIR_XML],
  ttl: ['turtle', 'application/fhir+turtle', 'text/turtle'],
};

async function format({ client, samples, question, keep }: ProbeContext): Promise<void> {
  const name = normalFormat(String(question.value));
  const [syntax, ...mediaTypes] = FORMATS[name] as [string, ...string[]];
  const path = pathOf(await samples.any());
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
    throw new Undecided(`a read in that format got HTTP ${tries.find((reply) => !isRefusal(reply))?.status}`);
  keep(first, { facts: { inFormat: false } });
}

async function cors({ client, samples, keep }: ProbeContext): Promise<void> {
  const [path, origin] = [pathOf(await samples.any()), 'https://app.example.org'];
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
    throw new Undecided('the server may allow CORS for other origins than the one tried');
  }
  keep(preflight, { facts: { allowsOrigin: false } });
}

function operationName({ value }: Question): string {
  const asked = String(value);
  const definition = asked.includes('/') ? readDefinition(asked) : undefined;
  return definition ? (definition.core ? nameFromDefinition(definition) : '') : plainOperationName(asked);
}

interface SafeOperation {
  /** The only type that it is defined on; '' for the base. */
  on?: string;
  result(resource: Element): boolean;
  request(sample: Element, context: ProbeContext): [method: string, path: string, sending?: Sending];
}

const isParameters = (resource: Element): boolean => resource.resourceType === 'Parameters';

/** Operations that the specification defines as changing nothing. */
const SAFE_OPERATIONS: Record<string, SafeOperation> = {
  versions: {
    on: '',
    result: (resource) => isParameters(resource) || 'versions' in resource,
    request: () => ['GET', '$versions'],
  },
  meta: { result: isParameters, request: (sample, { type }) => ['GET', type ? `${pathOf(sample)}/$meta` : '$meta'] },
  expand: {
    on: 'ValueSet',
    result: (resource) => resource.expansion !== undefined,
    request: (sample) => ['GET', `${pathOf(sample)}/$expand?count=1`],
  },
  validate: {
    result: (resource) => resource.resourceType === 'OperationOutcome',
    request: (sample, { client }) => [
      'POST',
      `${sample.resourceType}/$validate`,
      { body: testResource(String(sample.resourceType), client.release) ?? { resourceType: sample.resourceType } },
    ],
  },
  lookup: {
    on: 'CodeSystem',
    result: isParameters,
    request(sample) {
      const [system, code] = [text(sample.url), text(elements(sample.concept)[0]?.code)];
      if (!system || !code) throw new Undecided('the sample CodeSystem has no code to look up');
      return [
        'GET',
        `CodeSystem/$lookup${queryOf([
          ['system', system],
          ['code', code],
        ])}`,
      ];
    },
  },
};

const operation: Probe = {
  takes(question) {
    const name = operationName(question);
    const type = question.context?.type ?? '';
    return (
      Object.hasOwn(SAFE_OPERATIONS, name) &&
      (SAFE_OPERATIONS[name]?.on ?? type) === type &&
      (name !== 'validate' || type !== '')
    );
  },
  async run(context) {
    const { client, samples, type, keep, question } = context;
    const { request, result } = SAFE_OPERATIONS[operationName(question)] as SafeOperation;
    const sending = request(await (type ? samples.one(type) : samples.any()), context);
    if (sending[0] === 'POST' && context.testRecords.isHalted)
      throw new Undecided('the server had stored what an earlier $validate sent');
    const reply = await client.send(...sending);
    if (reply.status === 201)
      context.testRecords.lose(`a ${type} tagged as test data, which the server stored when asked to validate it`);
    // A terminology operation also answers 404, or "not supported", for content that it lacks.
    const isAboutContent = /value ?set|code ?system|\bcode\b|concept/i.test(
      outcomeText(reply.resource).replace(/(?:ValueSet|CodeSystem)\/\S*/g, ''),
    );
    const isAnswer =
      reply.ok &&
      reply.resource !== undefined &&
      !reply.step.unsupported &&
      (isFhirAnswer(reply) || result(reply.resource));
    keep(reply, {
      exists: !isAboutContent,
      unsupported: (reply.step.unsupported && !isAboutContent) || undefined,
      facts: isAnswer ? { isResult: result(reply.resource as Element) } : undefined,
    });
  },
};

export const READ_PROBES: Record<string, Probe> = {
  'search-type': { run: search },
  'history-type': {
    run: async (context) => history(context, `${(await context.samples.one(context.type)).resourceType}/`),
  },
  'history-system': { run: async (context) => context.samples.any().then(() => history(context, '')) },
  'security.cors': { run: cors },
  format: { takes: ({ value }) => Object.hasOwn(FORMATS, normalFormat(String(value))), run: format },
  operation,

  resource: {
    async run({ samples, type, keep, client }) {
      const {
        resources: [sample],
        searches,
      } = await samples.of(type);
      const last = searches.at(-1);
      if (!sample && last?.status === 404 && last.step.unsupported) return keep(last);
      const shown =
        last && matchesIn(last.resource).length
          ? last
          : await client.send('GET', pathOf(sample ?? (await samples.one(type))));
      keep(shown, { facts: { hasMatches: true } });
    },
  },

  read: {
    async run(context) {
      const sample = await context.samples.one(context.type);
      await expectResource(context, pathOf(sample), 'isSample', isSame(sample));
    },
  },

  vread: {
    async run(context) {
      const sample = await context.samples.one(context.type);
      const version = versionOf(sample);
      if (version === undefined) throw new Undecided('the sample has no version id');
      const reply = await expectResource(
        context,
        `${pathOf(sample)}/_history/${encodeURIComponent(version)}`,
        'isVersion',
        (resource) => isSame(sample)(resource) && (versionOf(resource) ?? version) === version,
      );
      if (!isFhirAnswer(reply)) return;
      const unknown = await context.client.send('GET', `${pathOf(sample)}/_history/987654321`);
      if (isFhirAnswer(unknown)) context.keep(unknown, { facts: { refusesUnknownVersion: false } });
    },
  },

  'history-instance': {
    async run(context) {
      const sample = await context.samples.one(context.type);
      await expectResource(
        context,
        `${pathOf(sample)}/_history`,
        'isHistory',
        (bundle) => isHistory(bundle) && bundled(bundle).some(isSame(sample)),
      );
    },
  },

  'search-system': {
    async run({ client, samples, keep }) {
      const sample = await samples.any();
      const { first, worked, hit, finished } = await client.search(
        queryOf([
          ['_id', String(sample.id)],
          ['_type', String(sample.resourceType)],
        ]),
        isSame(sample),
      );
      if (worked && !hit && !finished) throw new Undecided('the search had more pages than a probe follows');
      keep(first, { exists: true, facts: worked ? { findsSample: hit !== undefined } : undefined });
      if (!hit) return;
      const other = await client.search(
        queryOf([
          ['_id', '987654321098'],
          ['_type', String(sample.resourceType)],
        ]),
        isSame(sample),
      );
      if (other.hit) keep(other.first, { facts: { excludesSample: false } });
    },
  },

  conditionalRead: {
    takes: ({ value }) => value !== 'not-supported',
    async run(context) {
      for (const kind of ['not-match', 'modified-since'] as const)
        if ([kind, 'full-support'].includes(String(context.question.value))) await conditionalRead(context, kind);
    },
  },
};
