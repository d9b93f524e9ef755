import { indexSearchParameterBundle, indexStructureDefinitionBundle } from '@medplum/core';
import { readJson } from '@medplum/definitions';
import { once } from '../../lib/base/collections.js';

/** Gives Medplum's validator and store the definitions of R4. */
export const loadR4 = once(() => {
  for (const name of ['types', 'resources']) indexStructureDefinitionBundle(readJson(`fhir/r4/profiles-${name}.json`));
  indexSearchParameterBundle(readJson('fhir/r4/search-parameters.json'));
});
