import { resolve } from 'node:path';
import { asArray } from '../base/collections.js';
import { AssayError, attempt } from '../base/errors.js';
import { kindOfPath } from '../base/files.js';
import { didYouMean } from '../base/suggest.js';
import { splitList } from '../base/text.js';
import type { DataPath, SettingsFile } from '../base/yaml.js';
import { withoutVersion } from '../feature/canonical.js';
import { featureCode, featureOf } from '../feature/catalogue.js';
import { type Context, EVERY_TYPE, parseAnyContext } from '../feature/context.js';
import { type CustomFeature, parseExpression, splitExpression } from '../feature/expression.js';
import { makeQuestion } from '../feature/question.js';
import { meaningsOf, withUnpinned } from './inherit.js';
import { checkLinks } from './links.js';
import {
  type Check,
  EXPECTATIONS,
  type Expectation,
  expressionOf,
  isProhibition,
  isQuestion,
  meaningOfCheck,
  questionsOf,
  type Requirement,
  subjectOf,
  weakness,
} from './model.js';
import type { CheckEntry, RequirementEntry } from './schema.js';

export interface SuiteContext {
  fault: SettingsFile['fault'];
  folder: string;
  custom: readonly CustomFeature[];
  /** Replaces each assumed strength but a type's, which follows from what the type is there for. */
  unmarked?: Expectation;
  /** Throws for an expression that is not FHIRPath. */
  checkFhirPath(expression: string): void;
}

type Key = Lowercase<Expectation> | 'drop';
const KEYS = [...EXPECTATIONS.map((expectation) => expectation.toLowerCase()), 'drop'] as Key[];

/** A suite's own entries laid over what it inherits. */
export function buildRequirements(
  entries: RequirementEntry[],
  inherited: Requirement[],
  around: SuiteContext,
): Requirement[] {
  const own: { requirement: Requirement; path: DataPath }[] = [];
  let kept = inherited;
  for (const item of entries.flatMap((entry, index) => itemsOf(entry, ['requirements', index], around))) {
    if (item.key === 'drop') kept = drop(kept, item.written, item.context, item.path, around);
    else own.push({ path: item.path, requirement: buildRequirement(item, around) });
  }

  const replaced = new Set(own.flatMap(({ requirement }) => meaningsOf(requirement).flatMap(withUnpinned)));
  kept = kept.filter((requirement) => !meaningsOf(requirement).some((key) => replaced.has(key)));
  const inheritedIds = new Set(kept.map(({ id }) => id));
  const clash = own.find(({ requirement }) => inheritedIds.has(requirement.id));
  if (clash)
    throw around.fault(
      clash.path,
      `the id "${clash.requirement.id}" belongs to an inherited requirement that asks something else. Choose another id, or drop that one first.`,
    );
  return [...kept, ...withoutRepeats(own, around)];
}

/** One check of an entry, in one of its contexts. */
interface Item {
  entry: RequirementEntry;
  entryPath: DataPath;
  key: Key;
  written: CheckEntry;
  context?: Context;
  path: DataPath;
  /** The entry gives others too. */
  isOneOfSeveral: boolean;
}

function itemsOf(entry: RequirementEntry, entryPath: DataPath, around: SuiteContext): Item[] {
  const keys = KEYS.filter((key) => entry[key] !== undefined);
  if (keys.length === 0) throw around.fault(entryPath, `a requirement needs one of ${KEYS.join(', ')}.`);
  const contexts = contextsOf(entry, [...entryPath, 'for'], around);
  const checks = keys.flatMap((key) =>
    asArray(entry[key]).map((written, at) => ({ key, written, path: [...entryPath, key, at] })),
  );
  const isOneOfSeveral = contexts.length * checks.length > 1;
  return contexts.flatMap((context) => checks.map((each) => ({ ...each, entry, entryPath, context, isOneOfSeveral })));
}

function contextsOf(entry: RequirementEntry, path: DataPath, around: SuiteContext): (Context | undefined)[] {
  if (entry.for === undefined) return [undefined];
  const contexts = asArray(entry.for).flatMap((names, at) =>
    located(around, [...path, at], () => splitList(names).map(parseAnyContext)),
  );
  if (contexts.length === 0) throw around.fault(path, '"for" is empty. Name a context, or leave it out.');
  return contexts;
}

function buildRequirement(item: Item, around: SuiteContext): Requirement {
  const { entry, entryPath, key, written, context, path } = item;
  const check = buildCheck(written, context, path, around);
  if (questionsOf(check).some(({ feature }) => feature === 'attest')) {
    if (!isQuestion(check) || item.isOneOfSeveral)
      throw around.fault(
        path,
        'an attestation must be a requirement of its own. Give it an entry with no other check.',
      );
    if (entry.id === undefined)
      throw around.fault(path, 'an attestation needs an id, by which it is answered. Add one.');
  }
  const isUnmarked = entry.assumed && subjectOf(check).feature !== 'resource';
  const expectation = (isUnmarked && around.unmarked) || (key.toUpperCase() as Expectation);
  return { id: idOf(item, check), expectation, check, ...trimmings(entry, context, entryPath, around) };
}

function idOf({ entry, isOneOfSeveral }: Item, check: Check): string {
  if (entry.id === undefined) return expressionOf(check);
  return isOneOfSeveral ? `${entry.id}:${expressionOf(check)}` : String(entry.id);
}

function located<T>({ fault }: SuiteContext, path: DataPath, work: () => T): T {
  const result = attempt(work);
  if (result instanceof AssayError) throw fault(path, result.message);
  return result;
}

function trimmings(
  entry: RequirementEntry,
  context: Context | undefined,
  path: DataPath,
  around: SuiteContext,
): Partial<Requirement> {
  const conditions = asArray(entry.when).map((item, at) =>
    buildCheck(item, context, [...path, 'when', at], around, true),
  );
  const [links, tags] = [[...asArray(entry.link), ...asArray(entry.links)], asArray(entry.tags)];
  checkLinks(links, (message) => around.fault([...path, entry.link ? 'link' : 'links'], message));
  return {
    when: conditions.length > 1 ? { allOf: conditions } : conditions[0],
    assumed: entry.assumed || undefined,
    since: entry.since?.toString(),
    needs: entry.needs,
    tried: entry.tried || undefined,
    note: entry.note,
    links: links.length ? links : undefined,
    tags: tags.length ? tags : undefined,
  };
}

function buildCheck(
  entry: CheckEntry,
  context: Context | undefined,
  path: DataPath,
  around: SuiteContext,
  isCondition = false,
): Check {
  const build = (key: string, parts: CheckEntry[]): Check[] =>
    parts.map((part, at) => buildCheck(part, context, [...path, key, at], around, isCondition));
  if (typeof entry !== 'string' && 'anyOf' in entry) return { anyOf: build('anyOf', entry.anyOf) };
  if (typeof entry !== 'string' && 'allOf' in entry) return { allOf: build('allOf', entry.allOf) };
  return located(around, path, () => {
    if (typeof entry === 'string') {
      // A condition about the whole server, such as format(xml), is not narrowed by `for`.
      const isWide =
        isCondition && ['none', 'rest'].includes(featureOf(featureCode(splitExpression(entry).code)).scope);
      const question = parseExpression(entry, {
        context: isWide ? undefined : context,
        defaultTrue: true,
        custom: around.custom,
      });
      if (isCondition && question.context?.type === EVERY_TYPE && context?.type !== EVERY_TYPE)
        throw new AssayError('"*" in a condition needs for: "*".');
      return question;
    }
    if ('attest' in entry) {
      if (isCondition) throw new AssayError('an attestation cannot be a condition. Make it a requirement of its own.');
      return makeQuestion({ feature: 'attest', value: entry.attest.trim() });
    }
    if ('fhirpath' in entry) {
      around.checkFhirPath(entry.fhirpath);
      return makeQuestion({ feature: 'fhirpath', value: entry.fhirpath.trim() });
    }
    const script = resolve(around.folder, entry.testscript);
    if (kindOfPath(script) !== 'file')
      throw new AssayError(`there is no TestScript at ${script}. Its path is relative to the suite.`);
    return { ...makeQuestion({ feature: 'testscript', value: entry.testscript }), script };
  });
}

function drop(
  inherited: Requirement[],
  item: CheckEntry,
  context: Context | undefined,
  path: DataPath,
  around: SuiteContext,
): Requirement[] {
  const byId = inherited.filter(({ id }) => id !== item);
  if (byId.length < inherited.length && !context) return byId;
  const check = buildCheck(item, context, path, around);
  const meaning = meaningOfCheck(check);
  const without = (spell: (meaning: string) => string): Requirement[] =>
    inherited.filter((requirement) => !meaningsOf(requirement).map(spell).includes(spell(meaning)));
  // A guide's profile goes by its own version, which need not be the one that the suite's author saw.
  const kept = without(String).length < inherited.length ? without(String) : without(withoutVersion);
  if (kept.length === inherited.length) {
    throw around.fault(
      path,
      `nothing inherited is ${expressionOf(check)}, so it cannot be dropped.${didYouMean(
        expressionOf(check),
        inherited.map(({ id }) => id),
      )}`,
    );
  }
  return kept;
}

/** Ids must be unique, since baselines and waivers go by them. Of two that ask the same, the stronger stays. */
function withoutRepeats(own: { requirement: Requirement; path: DataPath }[], { fault }: SuiteContext): Requirement[] {
  const byId = new Map<string, Requirement>();
  const condition = ({ when }: Requirement): string => (when ? expressionOf(when) : 'always');
  for (const { requirement, path } of own) {
    const namesake = byId.get(requirement.id);
    if (namesake && meaningOfCheck(namesake.check) !== meaningOfCheck(requirement.check)) {
      throw fault(
        path,
        `the id "${requirement.id}" is already taken by ${expressionOf(namesake.check)}. Give each requirement its own.`,
      );
    }
    if (namesake && condition(namesake) !== condition(requirement)) requirement.id += ` when ${condition(requirement)}`;
    const twin = byId.get(requirement.id);
    if (twin && isProhibition(twin.expectation) !== isProhibition(requirement.expectation)) {
      throw fault(
        path,
        `${requirement.id} is both ${twin.expectation} and ${requirement.expectation}. Remove one of them.`,
      );
    }
    if (!twin || weakness(requirement.expectation) < weakness(twin.expectation)) byId.set(requirement.id, requirement);
  }
  return [...byId.values()];
}
