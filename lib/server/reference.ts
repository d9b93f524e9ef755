import { majorMinor } from '../fhir/releases.js';
import type { Statement } from '../statement/model.js';
import { FeatureQueryResponder } from './feature-query.js';
import { type Handler, refusal } from './http.js';
import { parametersOf, STATEMENT_OPERATIONS } from './operations.js';

export interface ReferenceOptions {
  /** The features that `$feature-query` answers; false for a server without the operation. */
  featureQuery?: false | ((feature: string) => boolean);
  /** Serves all other paths. */
  data?: Handler;
}

/** A statement as a server: `/metadata`, and the operations of the feature framework. */
export function referenceServer(statement: Statement, { featureQuery, data }: ReferenceOptions = {}): Handler {
  const responder = featureQuery === false ? undefined : new FeatureQueryResponder(statement, featureQuery);
  const version = majorMinor(statement.fhirVersion);
  const versions = {
    resourceType: 'Parameters',
    parameter: version && ['version', 'default'].map((name) => ({ name, valueCode: version })),
  };

  function route(path: string): Handler | undefined {
    if (path === 'metadata') return async () => ({ status: 200, resource: statement.resource });
    if (path === '$versions') return async () => ({ status: 200, resource: versions });
    if (responder && /^(?:CapabilityStatement\/)?\$?feature-query$/.test(path))
      return (request) => responder.handle(request);
    const operation =
      responder && STATEMENT_OPERATIONS.get(/^(?:CapabilityStatement\/(?:[^/]+\/)?)?\$(\w+)$/.exec(path)?.[1] ?? '');
    return operation && (async (request) => operation(statement, await parametersOf(request)));
  }

  return async (request) => {
    const unmet = responder?.unmet(String(request.headers['required-features'] ?? '')) ?? [];
    if (unmet.length)
      return refusal(501, 'not-supported', `These required features are not offered: ${unmet.join(', ')}`);
    const handle = route(request.path);
    if (!handle)
      return data
        ? data(request)
        : refusal(
            404,
            'not-found',
            `There is nothing at /${request.path}. This server holds a statement and no data: see /metadata.`,
          );
    const allowed = request.path === 'metadata' ? ['GET', 'HEAD'] : ['GET', 'POST'];
    if (allowed.includes(request.method)) return handle(request);
    return { ...refusal(405, 'not-supported', `Use ${allowed.join(' or ')}.`), headers: { allow: allowed.join(', ') } };
  };
}
