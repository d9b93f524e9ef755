import { bundled, type Element } from '../fhir/elements.js';
import { type Handler, refusal } from './http.js';

/**
 * The data of the demo's overclaiming vendor: read, and a search that looks for the value anywhere in a resource.
 * Against its statement, it ignores `birthdate` and `_include`, and has no vread.
 */
export function overclaimingStore(bundle: Element): Handler {
  const resources = bundled(bundle);
  return async ({ method, path, query }) => {
    const [type, id, ...more] = path.split('/');
    const ofType = resources.filter(({ resourceType }) => resourceType === type);
    if (method !== 'GET') return refusal(405, 'not-supported', 'This server is read-only.');
    if (id !== undefined) {
      const resource = more.length ? undefined : ofType.find((each) => each.id === id);
      return resource ? { status: 200, resource } : refusal(404, 'not-found', 'There is no such resource.');
    }
    const wanted = [...query]
      .filter(([name]) => name !== 'birthdate' && name !== '_include')
      .flatMap(([, value]) => value.split('|'));
    const matches = ofType.filter((resource) => wanted.every((value) => JSON.stringify(resource).includes(value)));
    return {
      status: 200,
      resource: {
        resourceType: 'Bundle',
        type: 'searchset',
        total: matches.length,
        entry: matches.map((resource) => ({ resource })),
      },
    };
  };
}
