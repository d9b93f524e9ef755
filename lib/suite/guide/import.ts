import { uniqueOrNone } from '../../base/collections.js';
import { AssayError, orFault } from '../../base/errors.js';
import { type Element, text } from '../../fhir/elements.js';
import { majorMinor } from '../../fhir/releases.js';
import type { Library } from '../../profile/definitions/library.js';
import type { SearchParameterDefinition } from '../../search/definitions.js';
import { listedIn } from '../../statement/model.js';
import { type Expectation, isProhibition, weakness } from '../model.js';
import type { SuiteFile } from '../schema.js';
import { type Demand, demandsOf, type GuideOptions, markOn } from './demands.js';
import { mergeDemands, toEntries } from './entries.js';
import { searchDemands } from './search-demands.js';
import type { GuideStatement } from './spellings.js';
import { unreadParts } from './unconverted.js';

/** A guide's statement, and the means to find what it refers to. */
export interface Guide extends GuideStatement {
  name: string;
  /** For the reports, about where the guide came from. */
  notes?: string[];
  /** Rejects, naming the import, where it is missing or found in several versions. */
  findImport(canonical: string): Promise<Guide>;
  findSearchParameter(url: string): Element | undefined;
  /** Undefined where its profiles are not to be asked about. */
  profiles?: GuideProfiles;
}

export interface GuideProfiles {
  /** What the suite's `packages` is to say. */
  packages?: string;
  /** Those that it requires though its statement does not list them, by URL. */
  unlisted?: string[];
  withLibrary<T>(work: (library: Library) => T): Promise<T>;
}

export interface ImportOptions extends GuideOptions {
  skipMissingImports?: boolean;
}

/** A guide's requirements as the content of a suite file. */
export async function importGuide(
  guide: Guide,
  options: ImportOptions = {},
  fromProse: (demands: Demand[]) => Demand[] = () => [],
): Promise<SuiteFile> {
  const definitions = new Map<string | undefined, Element | undefined>();
  const [unconverted, skippedImports] = [[], []] as [string[], string[]];
  const searchParameters: Record<string, SearchParameterDefinition> = {};
  /** The strongest cap under which each statement has been read. Reading it again under no stronger one adds nothing, so a cycle ends. */
  const seen = new Map<string, number>();

  async function collect(current: Guide, cap: Expectation): Promise<Demand[]> {
    const { statement } = current;
    const identity = `${text(statement.resource.url) ?? current.name}|${text(statement.resource.version)}`;
    if ((seen.get(identity) ?? Number.POSITIVE_INFINITY) <= weakness(cap)) return [];
    seen.set(identity, weakness(cap));
    const remark = (what: string): number => unconverted.push(current === guide ? what : `${current.name}: ${what}`);
    unreadParts(statement.resource).forEach(remark);
    const demands = demandsOf(current, options, remark).flatMap((demand) => {
      const expectation = capped(demand.expectation, cap);
      if (expectation === undefined) remark(`${demand.questions[0]?.text}: a prohibition in a MAY import asks nothing`);
      return expectation ? { ...demand, expectation } : [];
    });
    for (const demand of demands) {
      const { definition, questions } = demand;
      if (!definition || questions[0]?.feature !== 'searchParam') continue;
      definitions.set(definition, definitions.get(definition) ?? current.findSearchParameter(definition));
      noteSearchParameter(definitions.get(definition), demand, searchParameters);
    }
    for (const item of listedIn(statement.root, 'imports')) {
      const strength = markOn(item) ?? options.unmarked ?? 'SHALL';
      if (isProhibition(strength)) {
        remark(`${item.path}: an import marked ${strength} has no clear meaning`);
        continue;
      }
      const imported = await orFault(current.findImport(String(item.value)));
      if (!(imported instanceof AssayError))
        demands.push(...(await collect(imported, capped(strength, cap) as Expectation)));
      else if (options.skipMissingImports) skippedImports.push(String(item.value));
      else throw new AssayError(`${imported.message} Or go on without it: --skip-missing-imports.`);
    }
    return demands;
  }

  const demands = mergeDemands(await collect(guide, 'SHALL'), (what) => unconverted.push(what));
  const deeper = [
    ...searchDemands(demands, ({ definition }) => definitions.get(definition)),
    ...fromProse(demands),
    ...(await demandsOnRecords(guide, demands)),
  ];
  // The types' own demands tell which of the others are conditional.
  const types = demands.filter(({ questions }) => questions[0]?.feature === 'resource');
  const requirements = [
    ...toEntries(demands),
    ...toEntries([...types, ...mergeDemands(deeper, () => {})]).filter(({ needs }) => needs),
  ];
  const { resource, fhirVersion } = guide.statement;
  const source = { url: text(resource.url), version: text(resource.version), publisher: text(resource.publisher) };
  return {
    formatVersion: 1,
    name: guide.name,
    title: text(resource.title) ?? text(resource.name),
    source: Object.values(source).some(Boolean) ? source : undefined,
    fhirVersion: majorMinor(fhirVersion),
    notes: uniqueOrNone(guide.notes ?? []),
    skippedImports: uniqueOrNone(skippedImports),
    unconverted: uniqueOrNone(unconverted),
    packages: guide.profiles?.packages,
    requirements,
    searchParameters: Object.keys(searchParameters).length ? searchParameters : undefined,
  };
}

async function demandsOnRecords({ profiles }: Guide, demands: Demand[]): Promise<Demand[]> {
  if (!profiles) return [];
  const { profileDemands, recordDemands } = await import('./profile-demands.js');
  return profiles.withLibrary((library) =>
    recordDemands([...demands, ...profileDemands(profiles.unlisted ?? [], library)], library),
  );
}

/** No stronger than the import that brought it in. */
function capped(expectation: Expectation, cap: Expectation): Expectation | undefined {
  if (weakness(expectation) >= weakness(cap)) return expectation;
  if (!isProhibition(expectation)) return cap;
  return cap === 'SHOULD' ? 'SHOULD-NOT' : undefined;
}

/** Keeps the expression of a parameter that the guide itself invents, for probes. */
function noteSearchParameter(
  parameter: Element | undefined,
  { questions: [question] }: Demand,
  into: Record<string, SearchParameterDefinition>,
): void {
  const [type, expression] = [text(parameter?.type), text(parameter?.expression)];
  const isCoreRestated = text(parameter?.derivedFrom)?.startsWith('http://hl7.org/fhir/SearchParameter/');
  if (type && expression && !isCoreRestated && question?.context?.type)
    into[`${question.context.type}.${question.value}`] ??= { type, expression };
}
