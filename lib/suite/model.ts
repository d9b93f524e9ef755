import { formatContext } from '../feature/context.js';
import type { Question } from '../feature/question.js';
import { isAboutRecords, type ProfileRule } from '../feature/records.js';
import { meaningOf } from '../feature/spelling.js';
import type { SearchParameterDefinition } from '../search/definitions.js';

/** Strongest first. */
export const EXPECTATIONS = ['SHALL', 'SHALL-NOT', 'SHOULD', 'SHOULD-NOT', 'MAY'] as const;
export type Expectation = (typeof EXPECTATIONS)[number];

/** The probes that a requirement can need. */
export const NEEDS = ['data', 'export', 'auth'] as const;
export type Need = (typeof NEEDS)[number];

export type Check = Question | { anyOf: Check[] } | { allOf: Check[] };

export interface Requirement {
  id: string;
  expectation: Expectation;
  check: Check;
  when?: Check;
  /** The guide gave no strength. */
  assumed?: boolean;
  /** The release that added it to a built-in suite. */
  since?: string;
  /** A run without this probe leaves it out. */
  needs?: Need;
  /** The server's own word decides nothing. */
  tried?: boolean;
  /** With `for: "*"`: the only types, or the only types not, that a selection left. */
  onlyTypes?: string[];
  exceptTypes?: string[];
  note?: string;
  links?: string[];
  tags?: string[];
}

/** What a report says about a suite. */
export interface SuiteInfo {
  name: string;
  title?: string;
  source?: { url?: string; version?: string; publisher?: string };
  notes?: string[];
  /** What the guide's statement holds that could not become a requirement. */
  unconverted?: string[];
  skippedImports?: string[];
  /** The packages that records were judged by. */
  definitions?: { name: string; version?: string; sha256: string }[];
}

/** A suite with all that it extends folded in. Plain data. */
export interface Suite extends SuiteInfo {
  /** The major and minor FHIR version to ask servers for. */
  fhirVersion?: string;
  /** The guide's own search parameters, by `Type.name`, for probes. */
  searchParameters?: Record<string, SearchParameterDefinition>;
  /** The major version of Bulk Data by whose rules exports are judged. */
  bulkData?: number;
  /** Where its profiles are defined: `name#version`, or a path. */
  packages?: string[];
  /** The canonicals of the profiles that it asks a server to declare, whatever is selected. */
  listedProfiles?: string[];
  profileRules?: ProfileRule[];
  /** The selections that narrowed it, such as `--only read`. */
  filters?: string[];
  requirements: Requirement[];
}

export function sizeOf(suites: Suite[]): number {
  return suites.reduce((sum, { requirements }) => sum + requirements.length, 0);
}

/** 0 for SHALL and SHALL-NOT, 1 for SHOULD and SHOULD-NOT, 2 for MAY. */
export function weakness(expectation: Expectation): number {
  return EXPECTATIONS.indexOf(expectation) >> 1;
}

export function isProhibition(expectation: Expectation): boolean {
  return expectation.endsWith('-NOT');
}

/** Reads `shall`, `Shall Not`, `SHOULD_NOT` and their like. */
export function readExpectation(word: string): Expectation | undefined {
  const letters = word.toUpperCase().replace(/[\s_-]/g, '');
  return EXPECTATIONS.find((expectation) => expectation.replace('-', '') === letters);
}

export function isQuestion(check: Check): check is Question {
  return 'text' in check;
}

export function partsOf(check: Exclude<Check, Question>): Check[] {
  return 'anyOf' in check ? check.anyOf : check.allOf;
}

export function questionsOf(check: Check): Question[] {
  return isQuestion(check) ? [check] : partsOf(check).flatMap(questionsOf);
}

/** Only a person can answer it. */
export function isAttestation({ check }: Pick<Requirement, 'check'>): boolean {
  return isQuestion(check) && check.feature === 'attest';
}

export function asksAboutRecords({ check, when }: Requirement): boolean {
  return questionsOf(check).some(isAboutRecords) || (when !== undefined && questionsOf(when).some(isAboutRecords));
}

/** It holds records to a profile, and asks nothing else. */
export function isOnRecords({ check }: Pick<Requirement, 'check'>): boolean {
  return questionsOf(check).every(isAboutRecords);
}

function spell(check: Check, spellQuestion: (question: Question) => string, sort: boolean): string {
  if (isQuestion(check)) return spellQuestion(check);
  const parts = partsOf(check).map((part) => spell(part, spellQuestion, sort));
  return `${'anyOf' in check ? 'anyOf' : 'allOf'}(${(sort ? parts.sort() : parts).join(', ')})`;
}

export function expressionOf(check: Check): string {
  return spell(check, (question) => question.text, false);
}

/** Equal for two checks that ask the same thing. */
export function meaningOfCheck(check: Check): string {
  return spell(check, meaningOf, true);
}

/** The feature, context and value by which reports sort a check: of several questions, those that they share. */
export function subjectOf(check: Check): { feature: string; context?: string; value?: Question['value'] } {
  const [first, ...others] = questionsOf(check) as [Question, ...Question[]];
  const place = ({ context }: Question): string | undefined => context && formatContext(context);
  const sameFeature = others.every(({ feature }) => feature === first.feature);
  return {
    feature: sameFeature ? first.feature : 'anyOf' in check ? 'anyOf' : 'allOf',
    context: others.every((other) => place(other) === place(first)) ? place(first) : undefined,
    value: sameFeature ? first.value : undefined,
  };
}
