import { join } from 'node:path';
import { runScripts } from '../../lib/run/scripts.js';
import { loadScript } from '../../lib/testscript/script.js';
import { folderWith } from './files.js';
import { medplumServer, PATIENTS } from './store.js';
import { toXml } from './syntaxes.js';

export const does = (code, more = {}) => ({
  operation: { type: { code }, resource: 'Patient', accept: 'json', ...more },
});
export const asserts = (assert) => ({ assert });
export const script = (tests, more = {}) => ({
  resourceType: 'TestScript',
  id: 's',
  test: tests.map((action) => ({ action })),
  ...more,
});
export const READ = does('read', { params: '/pt-84213', responseId: 'got' });
export const variable = (name) => `$\{${name}}`;
export const NEW = { resourceType: 'Patient', id: 'pt-2', name: [{ family: 'New' }] };
export const FIXTURES = {
  'Patient/new.json': NEW,
  'Patient/min.xml': toXml({ resourceType: 'Patient', name: [{ family: 'Quixotte' }] }),
};
export const fixtures = (more = {}) => ({
  fixture: [
    { id: 'new', resource: { reference: 'Patient/new' }, ...more },
    { id: 'min', resource: { reference: 'Patient/min' } },
  ],
});
/** A script's one fixture, `f`. */
export const withFixture = (reference) => ({ fixture: [{ id: 'f', resource: { reference } }] });
export const touchstone = (name, content = {}) => ({
  url: `http://touchstone.aegis.net/touchstone/fhir/testing/StructureDefinition/testscript-${name}`,
  ...content,
});

export async function recordOf(content, servers, options = {}, files = {}) {
  const path = join(folderWith({ 's.json': content, ...FIXTURES, ...files }), 's.json');
  const destinations = [servers].flat().map(({ base }) => ({ name: base, location: base }));
  return (await runScripts([await loadScript(path)], destinations, { retries: 0, ...options }, () => {})).runs[0]
    .record;
}
export const resultsIn = ({ tests }) => tests.map(({ steps }) => steps.map(({ result }) => result).join(' '));
export const store = (around?) => medplumServer({ resources: PATIENTS, around });

/** The result of each assert, after the same operation. */
export async function judgedAfter(operation, checks, more = {}, options = {}, files = {}) {
  const content = script(
    checks.map((each) => [operation, asserts(each)]),
    more,
  );
  return (await recordOf(content, await store(), options, files)).tests.map(({ steps }) => steps.at(-1).result);
}
