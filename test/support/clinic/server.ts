import { loadR4 } from '../medplum.js';
import { serve } from '../servers.js';
import { statement, type } from '../statements.js';
import { dateRange, definition, matches, Refusal, valuesOf } from './filter.js';
import { clinicRecords } from './records.js';

export const outcome = (status, code, diagnostics?, severity = 'error') => ({
  status,
  body: { resourceType: 'OperationOutcome', issue: [{ severity, code, diagnostics }] },
});

const CONTROLS = ['_count', '_sort', '_summary', '_elements', '_include', '_revinclude', '_from'];
const LISTED =
  '_id _lastUpdated patient subject code category status date name family given gender birthdate identifier address encounter intent practitioner value-quantity';
const pathOf = ({ resourceType, id }) => `${resourceType}/${id}`;

export const claimsSearches = (types) =>
  statement(
    types.map((name) =>
      type(
        name,
        'read vread history-instance search-type',
        LISTED.split(' ')
          .filter((each) => definition(name, each))
          .join(' '),
        {
          searchInclude: [`${name}:medication`, `${name}:patient`],
          searchRevInclude: ['Provenance:target'],
        },
      ),
    ),
  );

function criteriaOf(resourceType, query, bug) {
  let criteria = [...query].filter(([key]) => !CONTROLS.includes(key));
  const unknown = criteria.find(([key]) => !key.startsWith('_has') && !definition(resourceType, key.split(/[:.]/)[0]));
  if (unknown) throw new Refusal(`Unknown search parameter "${unknown[0]}".`);
  if (bug('reads only the last of a repeated parameter')) criteria = [...new Map(criteria)];
  if (bug('reads only the first of a repeated parameter')) criteria = [...new Map(criteria.reverse())];
  if (bug('reads only two parameters')) criteria = criteria.slice(0, 2);
  return criteria.filter(([key]) => !bug(`ignores ${key}`) && (key === '_id' || !bug('ignores all but _id')));
}

function sorted(records, by, bug) {
  if (!by || bug('ignores _sort')) return records;
  const sign = by.startsWith('-') && !bug('ignores the minus of _sort') ? -1 : 1;
  const timeOf = (record) => valuesOf(record, by.replace('-', '')).map((value) => dateRange(value)?.[0])[0] ?? 0;
  return records.toSorted((left, right) => sign * (timeOf(left) - timeOf(right)));
}

function trimmed(record, query, bug) {
  const wanted =
    query.get('_elements')?.split(',') ?? (query.get('_summary') === 'true' ? ['status', 'name', 'code'] : undefined);
  if (!wanted || bug('ignores _elements')) return record;
  const kept = ['resourceType', 'id', ...(bug('drops what _elements asks for') ? [] : wanted)];
  return {
    ...Object.fromEntries(Object.entries(record).filter(([name]) => kept.includes(name))),
    meta: { tag: [{ code: 'SUBSETTED' }] },
  };
}

function included(page, query, context) {
  const { all, bug } = context;
  const refers = (from, spelled, to) => {
    const [source, name] = spelled.split(':');
    if (!definition(source, name)) throw new Refusal(`Unknown _include "${spelled}".`);
    return from.resourceType === source && valuesOf(from, name).some(({ value }) => value.reference === pathOf(to));
  };
  const anchors = bug('includes only for the first match') ? page.slice(0, 1) : page;
  const forward = bug('ignores _include') ? [] : query.getAll('_include');
  const backward = bug('ignores _revinclude') ? [] : query.getAll('_revinclude');
  if (forward.length + backward.length === 0) return [];
  return all.filter((other) =>
    anchors.some(
      (match) =>
        forward.some((each) => refers(match, each, other)) || backward.some((each) => refers(other, each, match)),
    ),
  );
}

function nextLink(resourceType, query, from, { base, bug }) {
  const next = new URLSearchParams(
    bug('loses the filter in next links') ? [...query].filter(([key]) => CONTROLS.includes(key)) : query,
  );
  next.set(
    '_from',
    String(from + Number(bug('skips a record between pages')) - Number(bug('repeats a record between pages'))),
  );
  return `${base}/${bug('has dead next links') ? 'expired' : resourceType}?${next}`;
}

function search(resourceType, query, context) {
  const { all, base, bug, pageSize } = context;
  const criteria = criteriaOf(resourceType, query, bug);
  const joined = bug('joins parameters by or') && criteria.length ? 'some' : 'every';
  const hits = all.filter(
    (each) =>
      each.resourceType === resourceType && criteria[joined](([key, text]) => matches(each, key, text, context)),
  );
  const found =
    bug('gives only the first match') && criteria.some(([key]) => key !== 'patient') ? hits.slice(0, 1) : hits;
  const bundle = { resourceType: 'Bundle', type: 'searchset', total: found.length };
  if (query.get('_summary') === 'count' && !bug('ignores _summary'))
    return {
      ...bundle,
      total: bug('counts the whole type for _summary')
        ? all.filter((each) => each.resourceType === resourceType).length
        : found.length,
    };

  const size = Math.min(Number((!bug('ignores _count') && query.get('_count')) || pageSize), pageSize);
  const from = Number(query.get('_from') ?? 0);
  const page = bug('sorts each page by itself')
    ? sorted(found.slice(from, from + size), query.get('_sort'), bug)
    : sorted(found, query.get('_sort'), bug).slice(from, from + size);
  const hasNext = from + size < found.length && !(bug('has no next link with _count') && query.has('_count'));
  return {
    ...bundle,
    link: [
      { relation: 'self', url: `${base}/${resourceType}?${new URLSearchParams(criteria)}` },
      ...(hasNext ? [{ relation: 'next', url: nextLink(resourceType, query, from + size, context) }] : []),
    ],
    entry: [
      ...page.map((record) => ({ resource: trimmed(record, query, bug), search: { mode: 'match' } })),
      ...included(page, query, context).map((resource) => ({ resource, search: { mode: 'include' } })),
    ],
  };
}

function answer({ method, path, query, body }, context) {
  const [, resourceType, id, history, version] = path.split('/');
  if (!context.types.includes(resourceType)) return outcome(404, 'not-supported', 'Unknown resource type');
  if (id === '_search' && context.bug('takes no POST')) return outcome(405, 'not-supported');
  if (id === '_search')
    return {
      status: 200,
      body: search(
        resourceType,
        context.bug('ignores the body of a POST') ? query : new URLSearchParams(body),
        context,
      ),
    };
  if (method !== 'GET' || id?.startsWith('$') || id === '_history') return outcome(405, 'not-supported');
  if (id === undefined) return { status: 200, body: search(resourceType, query, context) };

  const record = context.all.find((each) => pathOf(each) === `${resourceType}/${id}`);
  if (!record || (version && version !== (record.meta?.versionId ?? '1'))) return outcome(404, 'not-found');
  return {
    status: 200,
    body: history && !version ? { resourceType: 'Bundle', type: 'history', entry: [{ resource: record }] } : record,
  };
}

/**
 * A sound read-only FHIR server, but for the `bugs` that are named.
 * `around(request, next)` stands between it and the socket, and may give undefined to leave a request alone.
 */
export async function clinicServer({ records = clinicRecords(), bugs = [], pageSize = 10, metadata, around } = {}) {
  loadR4();
  const types = [...new Set(records.map(({ resourceType }) => resourceType))];
  const context = { all: records, types, pageSize, bug: (name) => bugs.includes(name) };
  const next = (request) => {
    try {
      return answer(request, context);
    } catch (error) {
      if (error instanceof Refusal) return outcome(400, 'invalid', error.message);
      throw error;
    }
  };
  const server = await serve(async (request, response) => {
    if (request.path === '/metadata') return metadata ?? claimsSearches(types);
    if (request.path.includes('feature-query')) return 404;
    const reply = await around?.(request, (changed = request) => next(changed), response);
    return reply === undefined ? next(request) : reply;
  });
  context.base = server.base;
  return server;
}
