import { asArray, unique } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { matchesWildcard } from '../base/text.js';
import { makeQuestion, type Question } from '../feature/question.js';
import { isAboutRecords, namesProfile, type ProfileRule, readSubject } from '../feature/records.js';
import { expressionOf, isQuestion, questionsOf, type Requirement, weakness } from './model.js';
import type { ProfileEntry } from './schema.js';

/** A suite's `profiles`: what a guide's prose and errata change in the requirements that its package gives. */

type Single = Requirement & { check: Question };

const OPTIONAL = { expectation: 'MAY', assumed: undefined } as const;
const isSingle = (requirement: Requirement): requirement is Single =>
  isQuestion(requirement.check) && isAboutRecords(requirement.check);
const subjectOf = ({ check }: Single): ReturnType<typeof readSubject> => readSubject(check.value);
const isBelow = (inner: string, outer: string): boolean =>
  inner.startsWith(`${outer}.`) || inner.startsWith(`${outer}:`);

function explained<T extends Requirement>(requirement: T, { note, link, tags }: ProfileEntry): T {
  const merged = unique([...(requirement.tags ?? []), ...asArray(tags)]);
  return {
    ...requirement,
    note: note ?? requirement.note,
    links: link ? asArray(link) : requirement.links,
    tags: merged.length ? merged : undefined,
  };
}

/** The requirements of one profile, as one entry changes them. */
class Reviser {
  constructor(
    public all: Requirement[],
    private readonly valid: Single,
    private readonly entry: ProfileEntry,
  ) {}

  private get name(): string {
    return subjectOf(this.valid).profile;
  }

  private isOwn(requirement: Requirement): requirement is Single {
    return isSingle(requirement) && subjectOf(requirement).profile === this.name;
  }

  followDeclaration(): void {
    const declared = this.all.find(
      ({ check }) => isQuestion(check) && check.feature === 'profile' && namesProfile(this.name, String(check.value)),
    );
    if (!declared) return;
    const { expectation, when, assumed } = declared;
    const follows = (own: Requirement): boolean =>
      own.expectation === this.valid.expectation || weakness(own.expectation) < weakness(expectation);
    this.all = this.all.map((own) =>
      this.isOwn(own) ? { ...own, when, ...(follows(own) && { expectation, assumed }) } : own,
    );
  }

  /** Gives the patterns that matched. */
  omit(patterns: string[]): string[] {
    const matching = (own: Requirement): string[] =>
      this.isOwn(own) ? patterns.filter((pattern) => matchesWildcard(pattern, subjectOf(own).element ?? '')) : [];
    const matched = this.all.flatMap(matching);
    this.all = this.all.filter((own) => matching(own).length === 0);
    return matched;
  }

  add(element: string, strength?: Pick<Requirement, 'expectation' | 'assumed'>): void {
    const check = makeQuestion({ ...this.valid.check, feature: 'mustSupport', value: `${this.name}#${element}` });
    if (this.all.some(({ id }) => id === check.text)) return;
    const added = explained({ ...this.valid, id: check.text, check, ...strength }, this.entry);
    this.all = this.all.toSpliced(this.all.findLastIndex((own) => this.isOwn(own)) + 1, 0, added);
  }

  /** The set takes its members' strength, and each stays on as a MAY. What lies below a member is asked only of a server that has no other. */
  either(written: string[]): void {
    const supports = this.all.filter((own): own is Single => isSingle(own) && own.check.feature === 'mustSupport');
    const askedBy = ({ check }: Single): string => String(check.value);
    const values = written.map((each) => (each.includes('#') ? each : `${this.name}#${each}`));
    const isTheSet = ({ check }: Requirement): boolean =>
      String(questionsOf(check).map(({ value }) => value)) === String(values);
    // A suite may have written the set out itself, without its members.
    if (this.all.some(isTheSet) && !supports.some((own) => values.includes(askedBy(own)))) return;
    const members = values.map((value) => {
      const member = supports.find((own) => askedBy(own) === value);
      if (member) return member;
      throw new AssayError(`the suite has no mustSupport(${value}).${didYouMean(value, supports.map(askedBy))}`);
    });
    const own = members.filter((member) => this.isOwn(member));
    const relaxed = new Set(own);
    const setOf = (first: Single, others: Single[]): Requirement => {
      const check = { anyOf: [first, ...others].map((each) => each.check) };
      return explained({ ...first, id: expressionOf(check), check }, this.entry);
    };

    const strongest = own.reduce((best, each) =>
      weakness(each.expectation) < weakness(best.expectation) ? each : best,
    );
    const sets = [{ ...setOf(members[0] as Single, members.slice(1)), expectation: strongest.expectation }];
    for (const member of own)
      for (const inner of supports.filter((each) => isBelow(askedBy(each), askedBy(member)))) {
        relaxed.add(inner);
        sets.push(
          setOf(
            inner,
            members.filter((other) => other !== member),
          ),
        );
      }
    // A parent that is marked for the sake of some members alone.
    for (const outer of supports.toReversed()) {
      const inner = supports.filter((each) => isBelow(askedBy(each), askedBy(outer)));
      const isNeededAnyway = members.every((member) => inner.includes(member));
      if (inner.length && !isNeededAnyway && inner.every((each) => relaxed.has(each))) relaxed.add(outer);
    }
    this.all = this.all.flatMap((each) => [
      ...(each === own[0] ? sets.filter((set) => !this.all.some(({ id }) => id === set.id)) : []),
      relaxed.has(each as Single) ? explained({ ...each, ...OPTIONAL }, this.entry) : each,
    ]);
  }
}

/** Throws where the entry names what the suite does not have. */
export function applyProfileEntry(requirements: Requirement[], entry: ProfileEntry): Requirement[] {
  const changes = entry.asDeclared || entry.omit || entry.add || entry.may || entry.either;
  if (!changes) return requirements;
  const profiles = requirements.filter((each): each is Single => isSingle(each) && each.check.feature === 'valid');
  const named = asArray(entry.for).flatMap((pattern) => {
    const matching = profiles.filter((each) => matchesWildcard(pattern, subjectOf(each).profile));
    if (matching.length) return matching;
    const names = profiles.map((each) => subjectOf(each).profile);
    throw new AssayError(`the suite has no valid(${pattern}).${didYouMean(pattern, names)}`);
  });

  let all = requirements;
  const unmatched = new Set(asArray(entry.omit));
  for (const valid of unique(named)) {
    const reviser = new Reviser(all, valid, entry);
    if (entry.asDeclared) reviser.followDeclaration();
    for (const pattern of reviser.omit(asArray(entry.omit))) unmatched.delete(pattern);
    for (const element of asArray(entry.add)) reviser.add(element);
    for (const element of asArray(entry.may)) reviser.add(element, OPTIONAL);
    if (entry.either) reviser.either(entry.either);
    all = reviser.all;
  }
  if (unmatched.size) throw new AssayError(`no element is ${[...unmatched].join(', ')}, so it cannot be omitted.`);
  return all;
}

/** The part of an entry that a run needs. */
export function ruleOfEntry({ for: names, counts, narrow, allow, either }: ProfileEntry): ProfileRule[] {
  const codes =
    typeof counts === 'object'
      ? Object.fromEntries(Object.entries(counts).map(([name, each]) => [name, asArray(each).map(String)]))
      : counts;
  const rule = { counts: codes, narrow, allow: allow === undefined ? undefined : asArray(allow), either };
  return Object.values(rule).some((each) => each !== undefined) ? [{ for: asArray(names), ...rule }] : [];
}
