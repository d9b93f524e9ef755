import { isDeepStrictEqual } from 'node:util';
import { asArray, unique } from '../base/collections.js';
import { AssayError, orFault } from '../base/errors.js';
import { listOf } from '../base/text.js';
import { isAboutRecords, readSubject } from '../feature/records.js';
import { PackagedEngine } from '../package/engine.js';
import type { PackageOptions } from '../package/open.js';
import { readPackageReference } from '../package/reference.js';
import { findProfile, type RecordGuide } from '../probe/data/guide.js';
import { builtInNames } from '../suite/built-in.js';
import { loadSuite } from '../suite/load.js';
import { questionsOf, type Suite } from '../suite/model.js';

/** Opens the definitions by which each suite judges records, before any target is asked. */

export interface GuideOptions extends PackageOptions {
  packages?: string | string[];
}

type Asking = Pick<Suite, 'name' | 'requirements' | 'packages' | 'listedProfiles' | 'profileRules'>;

function profilesAsked({ requirements }: Asking): string[] {
  const questions = requirements.flatMap(({ check, when }) => [check, ...asArray(when)].flatMap(questionsOf));
  return unique(questions.filter(isAboutRecords).map(({ value }) => readSubject(value).profile));
}

function openGiven(options: GuideOptions): Promise<PackagedEngine> {
  return PackagedEngine.open(asArray(options.packages), { ...options, allowsLaterCodes: true });
}

/** The given packages alone. A guide that has just those lends its engine, which spares a copy on each thread. */
export async function givenEngine(guides: Map<string, RecordGuide>, options: GuideOptions): Promise<PackagedEngine> {
  const isGiven = ({ recipe }: PackagedEngine): boolean =>
    recipe.preferred.length === 0 && isDeepStrictEqual(recipe.references, asArray(options.packages));
  return [...guides.values()].map(({ engine }) => engine).find(isGiven) ?? openGiven(options);
}

/** The suite's own packages come first. One that is among those given is not fetched. */
async function openEngine(suite: Asking, options: GuideOptions): Promise<PackagedEngine> {
  const settings = { ...options, allowsLaterCodes: true };
  const [own, given] = [suite.packages ?? [], asArray(options.packages)];
  const fromGiven = await openGiven(options);
  const { library, ids } = fromGiven.packages;
  const isMet = (reference: string): boolean => ids.includes(reference);
  if (own.every(isMet)) return own.length && given.length > 1 ? fromGiven.preferring(own) : fromGiven;

  const all = await orFault(PackagedEngine.open([...own.filter((each) => !isMet(each)), ...given], settings));
  if (!(all instanceof AssayError)) return all;
  // Loose files may stand in for a package.
  const holds = (name: string): boolean =>
    !(findProfile(name, suite.listedProfiles ?? [], library) instanceof AssayError);
  if (given.length && profilesAsked(suite).every(holds)) return fromGiven;
  const advice = given.length ? `--package gave ${listOf(ids)} instead.` : 'The flag for it is --package.';
  throw new AssayError(`${suite.name} needs ${listOf(own)} to judge records. ${all.message} ${advice}`);
}

/** What a built-in suite knows about a guide's profiles holds for any suite that uses the same package. */
async function builtInRules(engine: PackagedEngine, suite: Asking): Promise<NonNullable<Suite['profileRules']>> {
  const ids = engine.packages.ids.filter((id) => readPackageReference(id));
  const names = builtInNames().filter(
    (name) => name !== suite.name && ids.some((id) => name.endsWith(`-${id.split('#')[1]}`)),
  );
  const suites = await Promise.all(names.map((name) => loadSuite(name)));
  return suites
    .filter(({ packages = [] }) => packages.some((id) => ids.includes(id)))
    .flatMap(({ profileRules = [] }) => profileRules.map((rule) => ({ ...rule, either: undefined })));
}

export async function openGuides(suites: Asking[], options: GuideOptions): Promise<Map<string, RecordGuide>> {
  const guides = new Map<string, RecordGuide>();
  for (const suite of suites.filter((each) => profilesAsked(each).length)) {
    const engine = await openEngine(suite, options);
    const { library, packages } = engine.packages;
    const listed = suite.listedProfiles ?? [];
    const missing = packages.length
      ? []
      : profilesAsked(suite).filter((name) => findProfile(name, listed, library) instanceof AssayError);
    if (missing.length)
      throw new AssayError(
        `${suite.name} needs the definition of ${listOf(missing, 3)} to judge records. Give its package with --package <.tgz, folder or name#version>.`,
      );
    guides.set(suite.name, {
      engine,
      listed,
      rules: [...(await builtInRules(engine, suite)), ...(suite.profileRules ?? [])],
    });
  }
  return guides;
}
