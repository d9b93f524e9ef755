import { unique } from '../../base/collections.js';
import { plural } from '../../base/text.js';
import { guideOf, lastSegment, normalVersion, splitCanonical } from '../../feature/canonical.js';
import { readSubject } from '../../feature/records.js';
import { UNDECIDED } from '../../probe/wording.js';
import { basisOf } from '../../run/basis.js';
import type { Result } from '../../run/results.js';
import { missingTypeReason } from '../../statement/answer.js';
import { builtInNames } from '../../suite/built-in.js';
import { knownGuideOf } from '../../suite/known-guides.js';
import { areaOf, resourceTypeOf } from '../grouping.js';
import { isRuledOut, plainTitle, requirementTitle } from '../titles.js';
import type { Finding, Kind } from './finding.js';
import { flagThatTries } from './next-step.js';

/** Why results are unmet or unconfirmed. A result has the first cause that gives it a key, and folds with those of that key. */

/** What is known of all of a target's results. */
export interface Surroundings {
  isTypeAbsent(result: Result): boolean;
  declaresProfileOf(guide: string): boolean;
}

type Told = Pick<Finding, 'headline' | 'next'> & Partial<Pick<Finding, 'subjects' | 'reason'>>;

export interface Cause {
  kind: Kind;
  keyOf(result: Result, around: Surroundings): string | false | undefined;
  tell(results: [Result, ...Result[]], around: Surroundings): Told;
}

const FAMILIES: [RegExp, string][] = [
  [/^search(?:Param|Combination|-type)$/, 'search'],
  [/^search(?:Rev)?Include$/, 'include'],
  [/^search[A-Z]/, 'form of search'],
  [/^(?:v?read|create|update|patch|delete|history-\w+|batch|transaction|search-system)$/, 'interaction'],
  [/^operation$/, 'operation'],
  [/^valid$/, 'profile'],
  [/^mustSupport$/, 'must-support element'],
  [/^resolves$/, 'kind of reference'],
  [/^(?:instantiates|implementationGuide)$/, 'guide'],
  [/^smart\./, 'SMART setting'],
  [/^export\./, 'export check'],
  [/^auth\./, 'authorization check'],
];
const PLURALS: Record<string, string> = {
  search: 'searches',
  'form of search': 'forms of search',
  'kind of reference': 'kinds of reference',
};

function familyOf({ feature }: Result): string {
  return FAMILIES.find(([pattern]) => pattern.test(feature))?.[1] ?? `${feature} requirement`;
}

/** One result goes by its title, and several by their number and kind. */
function headed(results: [Result, ...Result[]], several: (counted: string) => string): string {
  const family = familyOf(results[0]);
  return results.length === 1 ? requirementTitle(results[0]) : several(plural(results.length, family, PLURALS[family]));
}

const negated = (headline: string): string =>
  headline.replace(/^(?:Declare|Publish|Advertise|State|Name) /, (verb) => `Does not ${verb.toLowerCase()}`);

/** A reason without what differs between results that went the same way. */
function shapeOf({ reason }: Result): string {
  return reason.replace(/\S*[/?=[{.]\w\S*|\S+(?= as )|\b[A-Z]\w+|\d+|s\b/g, '').slice(0, 120);
}

function guideTitle(canonical: string): string {
  return knownGuideOf(canonical)?.title ?? guideOf(canonical).replace(/^https?:\/\//, '');
}

/** Such as "declares 6.1.0; try us-core-6.1.0". */
function editionAdvice({ suite, value, declaredVersion = '' }: Result): string {
  const asked = splitCanonical(String(value)).version ?? '';
  const family = suite.endsWith(`-${asked}`) ? suite.slice(0, -asked.length) : undefined;
  const fitting = builtInNames().find(
    (name) =>
      family && name.startsWith(family) && normalVersion(name.slice(family.length)) === normalVersion(declaredVersion),
  );
  return `The suite asks for edition ${asked}, but the server declares ${declaredVersion}; try ${fitting ?? 'that edition of the guide'}.`;
}

function isOfMissingType(result: Result): boolean {
  return result.reason.startsWith(`${missingTypeReason(resourceTypeOf(result))}:`);
}

const isOpen = ({ verdict }: Result): boolean => verdict === 'inconclusive';
const wasTried = ({ source, reason }: Result): boolean =>
  source === 'probe' || source === 'data' || reason.includes(UNDECIDED);
const ASK_VENDOR = 'Ask the vendor for it. If it works and is only unlisted, --probe shows that.';

const UNCONFIRMED: Cause[] = [
  {
    kind: 'Unconfirmed',
    keyOf: (result) => isOpen(result) && result.feature === 'attest' && 'attest',
    tell: (results) => ({
      headline: headed(results, () => 'Only a person can vouch for these'),
      subjects: results.map(({ id }) => id),
      next: 'Print the blank file with "fhir-assay attestations <suite>", fill it in, and add --attestations <file>.',
    }),
  },
  {
    kind: 'Unconfirmed',
    keyOf: (result) => isOpen(result) && result.answer !== 'unknown' && 'condition',
    tell: (results) => ({
      headline: headed(results, () => 'Not met, but these apply only on a condition that is unknown'),
      next: "Find out whether the condition holds. If it is about the server's records, --probe read tells.",
    }),
  },
  {
    kind: 'Unconfirmed',
    keyOf: (result) => isOpen(result) && wasTried(result) && familyOf(result),
    tell: (results) => ({
      headline: headed(
        results,
        (counted) =>
          `${counted} ${results[0].feature === 'mustSupport' ? 'were not seen' : 'could not be settled by trying'}`,
      ),
      next:
        areaOf(results[0]) === 'Records' || areaOf(results[0]) === 'Search'
          ? 'Give more or fuller records, with --patient or --data.'
          : 'Mend what the reason names, and run it again.',
    }),
  },
  {
    kind: 'Unconfirmed',
    keyOf: (result) => isOpen(result) && `${areaOf(result)} ${flagThatTries(result)}`,
    tell(results) {
      const flag = flagThatTries(results[0]);
      const isOneFamily = unique(results.map(familyOf)).length === 1;
      const what = (counted: string): string => (isOneFamily ? counted : `${areaOf(results[0])} requirements`);
      return {
        headline: headed(
          results,
          (counted) => `${what(counted)} ${flag ? 'were not tried' : 'are not stated either way'}`,
        ),
        next: flag
          ? `Try it on the running server, with --probe ${flag}.`
          : 'Ask the vendor to publish it, or give the running server.',
      };
    },
  },
];

const UNMET: Cause[] = [
  {
    kind: 'Does not work',
    keyOf: ({ verdict, answer, feature }) =>
      feature === 'testscript' && verdict === 'warn' && answer === 'yes' && 'warned',
    tell: (results) => ({
      headline: `Passes with a warning: ${headed(results, () => plural(results.length, 'test'))}`,
      next: "Read the warning in the script's TestReport.",
    }),
  },
  {
    kind: 'Not allowed',
    keyOf: (result) => isRuledOut(result) && 'unwanted',
    tell: (results) => ({
      headline: results.length === 1 ? plainTitle(results[0]) : 'Offers what the suite rules out',
      subjects: results.map(plainTitle),
      next: 'Ask the vendor to turn it off, or waive it with --waivers.',
    }),
  },
  {
    kind: 'Missing',
    keyOf: (result, around) =>
      result.answer === 'no' && (around.isTypeAbsent(result) || isOfMissingType(result)) && 'type',
    tell(results) {
      const types = unique(results.map(resourceTypeOf));
      const { reason } = results.find(({ feature }) => feature === 'resource') ?? results[0];
      const headline = `Does not serve ${types.length === 1 ? types[0] : plural(types.length, 'resource type')}`;
      return {
        headline,
        subjects: types.length === 1 ? [] : types,
        reason,
        next: 'Ask the vendor for it, or leave out a type that you do not need with --skip.',
      };
    },
  },
  {
    kind: 'Does not work',
    keyOf: (result) => result.feature === 'valid' && 'valid',
    tell: (results) => ({
      headline: `Has invalid records for ${results.length === 1 ? lastSegment(readSubject(results[0].value).profile) : plural(results.length, 'profile')}`,
      subjects: results.map(({ value }) => lastSegment(readSubject(value).profile)),
      next: 'Send the vendor the errors. Under --keep-ids, they name the records.',
    }),
  },
  {
    kind: 'Does not work',
    keyOf: (result) => basisOf(result) === 'shown' && `${familyOf(result)} ${shapeOf(result)}`,
    tell: (results) => ({
      headline: headed(results, (counted) => `${counted} go wrong in the same way`),
      next: 'Send the vendor the reason and the request, from the matrix.',
    }),
  },
  {
    kind: 'Not declared',
    keyOf: ({ suite, value, declaredVersion }) =>
      declaredVersion && [suite, guideOf(String(value)), declaredVersion].join('\n'),
    tell: ([first]) => ({
      headline: `Declares another edition of ${guideTitle(String(first.value))}`,
      subjects: [],
      reason: editionAdvice(first),
      next: 'Judge it by the edition that it declares, or ask the vendor for this one.',
    }),
  },
  {
    kind: 'Not declared',
    keyOf: ({ feature, value }) => feature === 'profile' && typeof value === 'string' && `profile ${guideOf(value)}`,
    tell(results, around) {
      const canonical = String(results[0].value);
      const title = guideTitle(canonical);
      const several = around.declaresProfileOf(guideOf(canonical))
        ? `Does not declare some ${title} profiles`
        : `Declares none of the suite's ${title} profiles`;
      return {
        headline: negated(headed(results, () => several)),
        subjects: results.map(({ value }) => lastSegment(String(value))),
        next: 'Ask the vendor to list its profiles in supportedProfile. --probe data tells whether its records meet them.',
      };
    },
  },
  {
    kind: 'Not declared',
    keyOf: (result) => basisOf(result) === 'declared' && familyOf(result),
    tell: (results) => ({
      headline: negated(headed(results, (counted) => `Does not publish ${counted}`)),
      next:
        results[0].feature === 'lint.clean'
          ? 'Send the vendor what "fhir-assay lint" prints.'
          : 'Ask the vendor to publish it.',
    }),
  },
  {
    kind: 'Missing',
    keyOf: ({ source }) => source === 'attestation' && 'attested',
    tell: (results) => ({
      headline: headed(results, () => 'Attested not to be so'),
      next: 'Mend it, and attest anew.',
    }),
  },
  {
    kind: 'Missing',
    keyOf: familyOf,
    tell: (results) => ({ headline: headed(results, (counted) => `Lacks ${counted}`), next: ASK_VENDOR }),
  },
];

export function causesFor(result: Result): Cause[] {
  return isOpen(result) ? UNCONFIRMED : UNMET;
}
