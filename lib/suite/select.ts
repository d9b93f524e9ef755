import { unique } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { matchesWildcard } from '../base/text.js';
import { canonicalsMatch, lastSegment } from '../feature/canonical.js';
import { CATALOGUE } from '../feature/catalogue.js';
import { formatContext } from '../feature/context.js';
import { isAboutRecords, readSubject } from '../feature/records.js';
import { RESOURCE_TYPES } from '../fhir/resource-types.js';
import { isTemplate, requirementOn } from './every-type.js';
import { isQuestion, questionsOf, type Requirement, readExpectation, type Suite, subjectOf } from './model.js';

export interface Selection {
  /** Profile URLs or ids. */
  profile?: string[];
  only?: string[];
  skip?: string[];
}

type Kind = 'expectation' | 'feature' | 'context' | 'other';
interface Term {
  kind: Kind;
  matches(requirement: Requirement): boolean;
}

/** Narrows suites. Terms of one kind are alternatives; each kind that is given must match. */
export function select(suites: Suite[], { profile = [], only = [], skip = [] }: Selection): Suite[] {
  const filters = [
    ...profile.map((each) => `--profile ${each}`),
    ...only.map((each) => `--only ${each}`),
    ...skip.map((each) => `--skip ${each}`),
  ];
  if (filters.length === 0) return suites;
  const onEachType = (template: Requirement): Requirement[] =>
    [...RESOURCE_TYPES].map((type) => requirementOn(template, type));
  const all = suites
    .flatMap((suite) => suite.requirements)
    .flatMap((requirement) => (isTemplate(requirement) ? [requirement, ...onEachType(requirement)] : requirement));
  const [wanted, unwanted] = [
    only.map((each) => readTerm(each, '--only', all)),
    skip.map((each) => readTerm(each, '--skip', all)),
  ];
  const needed = profile.map((each) => neededByProfile(each, all));
  const keeps = (requirement: Requirement): boolean =>
    (needed.length === 0 || needed.some((needs) => needs(requirement))) &&
    wanted.every(({ kind }) => wanted.some((term) => term.kind === kind && term.matches(requirement))) &&
    !unwanted.some((term) => term.matches(requirement));
  const narrowed = suites.map((suite) => ({
    ...suite,
    filters,
    requirements: suite.requirements.flatMap((each) => narrow(each, keeps)),
  }));
  if (narrowed.every((suite) => suite.requirements.length === 0))
    throw new AssayError(`No requirement is left after ${filters.join(' ')}. Widen the selection.`);
  return narrowed.filter((suite) => suite.requirements.length > 0);
}

/** A selection that names types narrows a `for: "*"` to them. */
function narrow(requirement: Requirement, keeps: (requirement: Requirement) => boolean): Requirement[] {
  const isKept = keeps(requirement);
  const exceptions = isTemplate(requirement)
    ? [...RESOURCE_TYPES].filter((type) => keeps(requirementOn(requirement, type)) !== isKept)
    : [];
  if (exceptions.length === 0) return isKept ? [requirement] : [];
  return [{ ...requirement, [isKept ? 'exceptTypes' : 'onlyTypes']: exceptions }];
}

function readTerm(text: string, flag: string, all: Requirement[]): Term {
  const expectation = readExpectation(text);
  const contextsOf = ({ check }: Requirement): string[] =>
    questionsOf(check).flatMap(({ context }) => (context ? [formatContext(context), context.type ?? 'rest'] : []));
  const featuresOf = ({ check }: Requirement): string[] => questionsOf(check).map(({ feature }) => feature);
  const namesOf = (requirement: Requirement): string[] => [
    requirement.id,
    ...(requirement.tags ?? []),
    ...questionsOf(requirement.check).flatMap((question) => [question.text, question.text.replace(/\(.*/s, '')]),
  ];
  const by = (names: (requirement: Requirement) => string[]) => (requirement: Requirement) =>
    names(requirement).some((name) => matchesWildcard(text.replace(/^@/, ''), name));
  const readings: Term[] = [
    { kind: 'expectation', matches: (requirement) => requirement.expectation === expectation },
    { kind: 'feature', matches: by(featuresOf) },
    { kind: 'context', matches: by(contextsOf) },
    { kind: 'other', matches: by(namesOf) },
  ];
  const term = readings.find(({ matches }) => all.some(matches));
  if (term) return term;
  const hint =
    CATALOGUE.has(text) || expectation
      ? ''
      : didYouMean(text, new Set(all.flatMap((each) => [...featuresOf(each), ...contextsOf(each), ...namesOf(each)])));
  throw new AssayError(
    `${flag} ${text} matches no requirement.${hint || ' Give a feature, a context, an expectation, a tag or an id that the suite has.'}`,
  );
}

/** A profile needs its own declaration, all else that is asked of its type, and the server's version and formats. */
function neededByProfile(wanted: string, all: Requirement[]): (requirement: Requirement) => boolean {
  const profileOf = ({ check }: Requirement): string | undefined => {
    const [first] = questionsOf(check);
    if (first && isAboutRecords(first)) return readSubject(first.value).profile;
    return isQuestion(check) && check.feature === 'profile' ? String(check.value) : undefined;
  };
  const isWanted = (profile: string | undefined): boolean =>
    profile !== undefined &&
    (canonicalsMatch(wanted, profile) || lastSegment(profile) === wanted || lastSegment(wanted) === profile);
  const own = all.filter((requirement) => isWanted(profileOf(requirement)));
  if (own.length === 0) {
    const ids = unique(all.flatMap((requirement) => profileOf(requirement) ?? []).map(lastSegment));
    throw new AssayError(
      `--profile ${wanted} matches no profile in the suite.${didYouMean(lastSegment(wanted), ids) || ` It has ${ids.join(', ') || 'none'}.`}`,
    );
  }
  const types = new Set(own.map(({ check }) => subjectOf(check).context));
  return (requirement) => {
    if (profileOf(requirement) !== undefined) return own.includes(requirement);
    const { feature, context } = subjectOf(requirement.check);
    return context === undefined ? feature === 'fhirVersion' || feature === 'format' : types.has(context);
  };
}
