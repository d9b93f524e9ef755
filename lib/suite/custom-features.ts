import { resolve } from 'node:path';
import { asArray } from '../base/collections.js';
import { AssayError, attempt, orFault } from '../base/errors.js';
import { kindOfPath, readBytes } from '../base/files.js';
import { CATALOGUE, isUri, VALUE_TYPES } from '../feature/catalogue.js';
import type { CustomFeature } from '../feature/expression.js';
import { findResource, isArchive, readDocument } from '../fhir/document.js';
import { type Element, text } from '../fhir/elements.js';

import { readContents } from '../package/contents.js';
import { openPackageFiles, type PackageOptions } from '../package/open.js';
import { readPackageReference } from '../package/reference.js';
import type { ParsedSuite } from './parse.js';

interface FeatureSource {
  folder: string;
  options: PackageOptions;
  checkFhirPath(expression: string): void;
}

/** The features that a suite defines, over those of its FeatureDefinitions, over those that it inherits. */
export async function loadCustomFeatures(
  { content, fault }: ParsedSuite,
  inherited: CustomFeature[],
  around: FeatureSource,
): Promise<CustomFeature[]> {
  const byUrl = new Map(inherited.map((feature) => [feature.url, feature]));
  const add = (feature: CustomFeature): unknown => byUrl.set(feature.url, { ...byUrl.get(feature.url), ...feature });
  for (const [index, reference] of asArray(content.definitions).entries()) {
    const features = await orFault(readDefinitions(reference, around));
    if (features instanceof AssayError) throw fault(['definitions', index], features.message);
    features.forEach(add);
  }
  for (const [index, feature] of (content.features ?? []).entries()) {
    const { url, name, fallback } = feature;
    if (!isUri(url))
      throw fault(['features', index, 'url'], `"${url}" is not a full URI, which a custom feature needs.`);
    if (name && CATALOGUE.has(name))
      throw fault(['features', index, 'name'], `"${name}" is a built-in feature. Choose another name.`);
    const problem = attempt(() => fallback && around.checkFhirPath(fallback));
    if (problem instanceof AssayError) throw fault(['features', index, 'fallback'], problem.message);
    add(feature);
  }
  return [...byUrl.values()];
}

async function readDefinitions(reference: string, { folder, options }: FeatureSource): Promise<CustomFeature[]> {
  const path = resolve(folder, reference);
  const kind = kindOfPath(path);
  const bytes =
    kind === 'folder' || (!kind && readPackageReference(reference)) ? undefined : readBytes(path, options.maxBytes);
  if (bytes && !isArchive(bytes))
    return [toFeature(findResource(await readDocument(bytes, path), ['FeatureDefinition'], path), path)];
  const contents = await readContents(await openPackageFiles(kind ? path : reference, options));
  const definitions = contents.resources.filter(({ resource }) => resource.resourceType === 'FeatureDefinition');
  if (definitions.length === 0)
    throw new AssayError(`${contents.origin} holds no FeatureDefinition. Check that it is the right package.`);
  return definitions.map(({ file, resource }) => toFeature(resource, file));
}

function toFeature(definition: Element, origin: string): CustomFeature {
  const [url, valueType] = [text(definition.url), text(definition.valueType)];
  const type = VALUE_TYPES.find((each) => each === valueType);
  if (!url || !type)
    throw new AssayError(
      `The FeatureDefinition in ${origin} needs a url, and a valueType out of ${VALUE_TYPES.join(', ')}.`,
    );
  return { url, type, name: text(definition.name) };
}
