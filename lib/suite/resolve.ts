import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { asArray, unique } from '../base/collections.js';
import { decodeText, encodingNotice } from '../base/decode.js';
import { AssayError, attempt, orFault } from '../base/errors.js';
import { kindOfPath, readBytes } from '../base/files.js';
import { didYouMean } from '../base/suggest.js';
import type { CustomFeature } from '../feature/expression.js';
import { documentText, isArchive, syntaxOf } from '../fhir/document.js';
import { majorMinor } from '../fhir/releases.js';
import { isUrl } from '../http/target.js';
import { readPackageReference } from '../package/reference.js';
import { builtInNames, builtInPath, builtInsLike, precompiled } from './built-in.js';
import type { ImportOptions } from './guide/import.js';
import type { OpenOptions } from './guide/open.js';
import { mergeInherited } from './inherit.js';
import { isProhibition, isQuestion, type Suite } from './model.js';
import type { ParsedSuite } from './parse.js';
import { buildRequirements } from './requirements.js';
import type { SuiteFile } from './schema.js';
import { withProfiles } from './with-profiles.js';

type Options = ImportOptions & OpenOptions;

interface Resolved {
  suite: Suite;
  custom: CustomFeature[];
}

export async function resolveSuite(reference: string, options: Options): Promise<Suite> {
  const { suite } = await resolveReference(reference, undefined, options, []);
  if (suite.requirements.length === 0)
    throw new AssayError(`${reference} has no requirements, so it can judge nothing. Add some under "requirements".`);
  return suite;
}

export async function importReference(reference: string, options: Options): Promise<SuiteFile> {
  const [{ openGuide }, { importGuide }] = await Promise.all([import('./guide/open.js'), import('./guide/import.js')]);
  return importGuide(await openGuide(reference, options), options);
}

/** Resolves the content of a suite that needs no other file, such as one just imported. */
async function compileSuite(content: SuiteFile, origin: string): Promise<Suite> {
  return (await compile({ content, fault: (_, message) => new AssayError(`${origin}: ${message}`) }, origin, {}, []))
    .suite;
}

async function resolveReference(
  reference: string,
  folder: string | undefined,
  options: Options,
  chain: string[],
): Promise<Resolved> {
  const isBuiltIn = builtInNames().includes(reference);
  const ready = isBuiltIn && !options.unmarked && precompiled(reference);
  if (ready) return { suite: ready, custom: [] };
  const path = isBuiltIn
    ? builtInPath(reference)
    : folder === undefined || isAbsolute(reference)
      ? reference
      : join(folder, reference);
  const kind = kindOfPath(path);
  if (!kind && !/^[^/\\]+#[^/\\]+$/.test(reference) && !readPackageReference(reference))
    throw noSuchSuite(reference, path);
  const bytes = kind === 'file' ? readBytes(path, options.maxBytes) : undefined;
  const text = bytes && suiteText(bytes);
  if (bytes === undefined || text === undefined)
    return {
      suite: await compileSuite(await importReference(kind ? path : reference, options), reference),
      custom: [],
    };
  if (chain.includes(resolve(path)))
    throw new AssayError(
      `${path} extends itself, through ${chain.map((each) => basename(each)).join(' and ')}. Break the circle.`,
    );
  const { content, fault } = (await import('./parse.js')).parseSuite(text, path);
  const notes = [...asArray(content.notes), ...asArray(encodingNotice(bytes, basename(path)))];
  return compile({ content: { ...content, notes }, fault }, path, options, [...chain, resolve(path)]);
}

function noSuchSuite(reference: string, path: string): AssayError {
  if (isUrl(reference))
    return new AssayError(
      "An address is not a suite. A server's goes after --server; for a guide, give its package or name#version.",
    );
  const like = builtInsLike(reference);
  const hint = like.length
    ? ` Did you mean ${like.join(' or ')}?`
    : didYouMean(reference, builtInNames()) || ' "fhir-assay list" shows the built-in suites.';
  return new AssayError(`"${reference}" is not a built-in suite, and there is no file ${path}.${hint}`);
}

/** The text of a suite file; undefined for a statement or an archive. */
function suiteText(bytes: Buffer): string | undefined {
  if (isArchive(bytes)) return undefined;
  const text = documentText(bytes);
  const syntax = syntaxOf(text);
  if (syntax === 'json' ? /"resourceType"\s*:/.test(text) : syntax !== 'other' && syntax !== 'empty') return undefined;
  // Leading blank lines and indentation matter to YAML and to line numbers.
  return decodeText(bytes);
}

/** A suite that is made from the Bulk Data guide has that guide's version. */
function bulkDataOf({ bulkData, source }: SuiteFile): number | undefined {
  const version = bulkData ?? (source?.url?.includes('/uv/bulkdata') ? source.version : undefined);
  return Number(/^[123]\b/.exec(String(version))?.[0]) || undefined;
}

async function compile(
  { content, fault }: ParsedSuite,
  path: string,
  options: Options,
  chain: string[],
): Promise<Resolved> {
  const folder = dirname(path);
  const parents: Resolved[] = [];
  for (const [index, reference] of asArray(content.extends).entries()) {
    const parent = await orFault(resolveReference(reference, folder, options, chain));
    if (parent instanceof AssayError) throw fault(['extends', index], parent.message);
    parents.push(parent);
  }
  const usesFhirPath = /"(?:fhirpath|fallback)":/.test(JSON.stringify(content));
  const compileFhirPath = usesFhirPath ? (await import('../fhir/fhirpath.js')).compileFhirPath : undefined;
  const checkFhirPath = (expression: string): void => void compileFhirPath?.(expression, 'R4');
  const hasOwnFeatures = content.definitions || content.features;
  const inheritedFeatures = parents.flatMap((parent) => parent.custom);
  const custom = hasOwnFeatures
    ? await (await import('./custom-features.js')).loadCustomFeatures({ content, fault }, inheritedFeatures, {
        folder,
        checkFhirPath,
        options,
      })
    : inheritedFeatures;
  const suites = parents.map((parent) => parent.suite);
  const inherited = attempt(() => mergeInherited(suites.map((parent) => parent.requirements)));
  if (inherited instanceof AssayError) throw fault(['extends'], inherited.message);
  const requirements = buildRequirements(content.requirements ?? [], inherited, {
    fault,
    folder,
    custom,
    checkFhirPath,
    unmarked: options.unmarked,
  });

  const gather = (key: 'notes' | 'unconverted' | 'skippedImports'): string[] | undefined => {
    const all = unique([...suites.flatMap((parent) => parent[key] ?? []), ...asArray(content[key])]);
    return all.length ? all : undefined;
  };
  const stated = content.fhirVersion?.toString().replace(/^\d+$/, '$&.0');
  if (stated !== undefined && !majorMinor(stated))
    throw fault(
      ['fhirVersion'],
      `"${stated}" is not a FHIR version. Write a number such as 4.0, or a name such as R4.`,
    );
  const required = requirements.flatMap(({ check, expectation }) =>
    isQuestion(check) &&
    check.feature === 'fhirVersion' &&
    !check.atLeast &&
    expectation !== 'MAY' &&
    !isProhibition(expectation)
      ? String(check.value)
      : [],
  );
  const searchParameters = Object.assign(
    {},
    ...suites.map((parent) => parent.searchParameters),
    content.searchParameters,
  );
  const { source } = content;
  // A parent that only adds what needs a probe is a part of the same guide.
  const sources = suites
    .filter((parent) => parent.requirements.some(({ needs }) => !needs) || suites.length === 1)
    .map((parent) => parent.source);
  const suite: Suite = {
    name: String(content.name ?? basename(path).replace(/\.\w+$/, '')),
    title: content.title,
    source: source ? { ...source, version: source.version?.toString() } : sources.length === 1 ? sources[0] : undefined,
    notes: gather('notes'),
    unconverted: gather('unconverted'),
    skippedImports: gather('skippedImports'),
    fhirVersion: majorMinor(stated ?? required[0] ?? suites.find((parent) => parent.fhirVersion)?.fhirVersion),
    bulkData: bulkDataOf(content) ?? suites.find((parent) => parent.bulkData)?.bulkData,
    searchParameters: Object.keys(searchParameters).length ? searchParameters : undefined,
    requirements,
  };
  return { suite: withProfiles(suite, suites, { content, fault }, folder), custom };
}
