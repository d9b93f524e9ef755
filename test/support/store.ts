import { getStatus } from '@medplum/core';
import { FhirRouter, MemoryRepository } from '@medplum/fhir-router';
import { readDocument } from '../../lib/fhir/document.js';
import { writeXml } from '../../lib/fhir/write-xml.js';
import { loadR4 } from './medplum.js';
import { serve } from './servers.js';
import { statement, type } from './statements.js';

const EVERYTHING = 'read vread update patch delete history-instance history-type create search-type';
const FLAGS = {
  versioning: 'versioned-update',
  readHistory: true,
  updateCreate: true,
  conditionalCreate: true,
  conditionalRead: 'full-support',
  conditionalUpdate: true,
  conditionalDelete: 'multiple',
};

export const claimsEverything = (
  types = ['Patient', 'Observation', 'Provenance', 'PlanDefinition', 'ValueSet', 'CodeSystem'],
  interactions = EVERYTHING,
) =>
  statement(
    types.map((name) =>
      type(name, interactions, '_id name birthdate gender identifier patient code date status', {
        ...FLAGS,
        searchInclude: ['Observation:patient'],
        searchRevInclude: ['Provenance:target'],
      }),
    ),
    { interaction: [{ code: 'batch' }, { code: 'transaction' }] },
  );

/**
 * Medplum's in-memory store behind HTTP, with /metadata, ETag, Location and XML added.
 * `around(request, next)` stands between the socket and the store, to break or mend it.
 */
export async function medplumServer({
  resources = [],
  metadata = claimsEverything(),
  around = (request, next) => next(request),
} = {}) {
  loadR4();
  const [repo, router] = [new MemoryRepository(), new FhirRouter()];
  for (const resource of resources) await repo.createResource(structuredClone(resource));

  async function store({ method, path, query, headers, body }) {
    if (path === '/metadata') return { status: 200, headers: {}, body: metadata };
    const parsed = body.startsWith('<')
      ? await readDocument(Buffer.from(body), 'request')
      : body
        ? JSON.parse(body)
        : undefined;
    const url = `${path}${query.size ? `?${query}` : ''}`;
    const [outcome, resource] = await router.handleRequest(
      { method, url, pathname: '', params: {}, query: {}, headers, body: parsed },
      repo,
    );
    const { resourceType, id, meta } = resource ?? {};
    const about = meta?.versionId
      ? {
          etag: `W/"${meta.versionId}"`,
          'last-modified': new Date(meta.lastUpdated).toUTCString(),
          ...(method !== 'GET' && { location: `${server.base}/${resourceType}/${id}/_history/${meta.versionId}` }),
        }
      : {};
    return { status: getStatus(outcome), headers: about, body: structuredClone(resource ?? outcome) };
  }

  const server = await serve(async (request) => {
    const reply = await around(request, store);
    const wantsXml = /xml/.test(request.query.get('_format') ?? request.headers.accept?.split(',')[0]);
    if (!reply?.body?.resourceType || !wantsXml) return reply;
    return {
      ...reply,
      headers: { ...reply.headers, 'content-type': 'application/fhir+xml' },
      body: writeXml(reply.body),
    };
  });
  const contents = async (types = ['Patient', 'Observation', 'Provenance', 'PlanDefinition', 'CarePlan']) =>
    (await Promise.all(types.map((resourceType) => repo.searchResources({ resourceType, count: 1000 })))).flat();
  return { ...server, contents, repo };
}

/** Every text here stands for patient data, and must reach no output. */
export const PRIVATE = ['pt-84213', 'Quixotte', '1961-07-23', 'MRN-55120', 'ob-77401', '8867-4'];
export const PATIENTS = [
  {
    resourceType: 'Patient',
    id: 'pt-84213',
    name: [{ family: 'Quixotte' }],
    gender: 'female',
    birthDate: '1961-07-23',
    identifier: [{ system: 'urn:mrn', value: 'MRN-55120' }],
  },
  { resourceType: 'Patient', id: 'pt-2', name: [{ family: 'Other' }], gender: 'male', birthDate: '1990-01-01' },
  {
    resourceType: 'Observation',
    id: 'ob-77401',
    status: 'final',
    code: { coding: [{ system: 'http://loinc.org', code: '8867-4' }] },
    subject: { reference: 'Patient/pt-84213' },
    effectiveDateTime: '2020-05-05T10:00:00Z',
  },
  {
    resourceType: 'Provenance',
    id: 'pv-1',
    target: [{ reference: 'Observation/ob-77401' }],
    recorded: '2020-05-05T10:00:00Z',
    agent: [{ who: { display: 'x' } }],
  },
  { resourceType: 'ValueSet', id: 'vs-1', status: 'active' },
  {
    resourceType: 'CodeSystem',
    id: 'cs-1',
    url: 'urn:cs',
    status: 'active',
    content: 'complete',
    concept: [{ code: 'a' }],
  },
];
