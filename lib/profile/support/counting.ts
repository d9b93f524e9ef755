import { cached, unique } from '../../base/collections.js';
import { AssayError } from '../../base/errors.js';
import { canonicalsMatch, guideOf, splitCanonical } from '../../feature/canonical.js';
import { child, isSubsetted, texts } from '../../fhir/elements.js';
import { codesOf, membershipOf } from '../checks/bindings.js';
import { allHold, anyHolds, type Context, type Maybe } from '../context.js';
import type { Library } from '../definitions/library.js';
import type { Profile } from '../definitions/profile.js';
import { childrenOf, type Node } from '../node.js';
import { listedMarks, type Mark, marksOf } from './marks.js';

/** Which records count for which profile. */

/** A record that only may be meant for a profile can show it, and cannot fail it. */
export type Fit = 'sure' | 'maybe' | undefined;

/** What a suite says in place of the profile's own marks. */
export interface CountingRule {
  counts?: 'all' | 'claimed' | Record<string, string[]>;
  /** The profile is for only some of the records that count. */
  narrow?: boolean;
}

/** A profile among the others of its type. */
interface Standing {
  profile: Profile;
  rule: CountingRule;
  marks: Mark[];
  /** Every record of the type counts. */
  takesAll: boolean;
  descendants: Profile[];
  /** Those that neither derive from it nor it from them. */
  rivals: Profile[];
}

const fitOf = (holds: Maybe): Fit => (holds ? 'sure' : holds === undefined ? 'maybe' : undefined);
const bestOf = (fits: Fit[]): Fit => (fits.includes('sure') ? 'sure' : fits.find(Boolean));
const isCategory = ({ name }: Mark): boolean => name === 'category';
const claimsOf = ({ value }: Node): string[] => texts(child(value, 'meta', 'profile'));

export class Counter {
  private readonly standings = new Map<Profile, Standing>();

  constructor(
    private readonly library: Library,
    /** The profiles that the guide's statement lists. */
    private readonly listed: string[],
    private readonly ruleOf: (url: string) => CountingRule,
  ) {}

  /** Whether its type alone makes a record count. */
  takesAll(profile: Profile): boolean {
    return this.standingOf(profile).takesAll;
  }

  /** Those by which its records may be searched for. */
  codesOf(profile: Profile): string[] {
    return this.standingOf(profile).marks.flatMap(({ name, codes }) => (name === 'code' ? codes : []));
  }

  /** What makes a record count, to follow "a record that". */
  recipe(profile: Profile): string | undefined {
    const { marks, takesAll } = this.standingOf(profile);
    const required = marks.filter(({ isRequired }) => isRequired);
    const byCode = required.filter((mark) => !isCategory(mark));
    const telling = [byCode, required, marks.slice(0, 1)].find(({ length }) => length);
    if (takesAll) return undefined;
    return `claims the profile${telling ? ` or has the ${telling.map(({ words }) => words).join(' and the ')}` : ''}`;
  }

  fit(profile: Profile, record: Node, context: Context): Fit {
    const standing = this.standingOf(profile);
    const family = [profile, ...standing.descendants];
    const claims = claimsOf(record);
    const own = claims.filter((claim) => family.some(({ url }) => url === splitCanonical(claim).url));
    const isOtherEdition = (claim: string): boolean => this.isOtherEdition(claim, profile);
    const fit = own.length
      ? 'sure'
      : bestOf(family.map((each) => this.byValues(this.standingOf(each), record, context)));
    const isInDoubt = own.length ? own.every(isOtherEdition) : standing.rule.narrow || claims.some(isOtherEdition);
    return fit && (isInDoubt || isSubsetted(record.value) ? 'maybe' : fit);
  }

  private isOtherEdition(claim: string, profile: Profile): boolean {
    const { url, version } = splitCanonical(claim);
    if (version === undefined || guideOf(url) !== guideOf(profile.url)) return false;
    const held = (url !== profile.url && this.usable(url)) || profile;
    return !canonicalsMatch(claim, `${url}|${held.version ?? ''}`) && !held.version?.startsWith(`${version}.`);
  }

  private byValues(standing: Standing, record: Node, context: Context): Fit {
    const { rule, marks, takesAll } = standing;
    if (rule.counts === 'claimed') return undefined;
    if (takesAll) {
      const hasRival = rule.counts ? this.takenBy(standing, record, context).length > 0 : standing.rivals.length > 0;
      return hasRival ? 'maybe' : 'sure';
    }
    if (!marks.some((mark) => mark.isRequired && !isCategory(mark))) return this.byCategory(standing, record, context);

    const holds = this.byCode(standing, record, context);
    const alike = holds
      ? this.takenBy(standing, record, context).filter((rival) => this.byCode(rival, record, context))
      : [];
    return alike.length ? 'maybe' : fitOf(holds);
  }

  /** A record with a profile's code is meant for it, whatever else it lacks. */
  private byCode({ marks }: Standing, record: Node, context: Context): Maybe {
    const own = marks.filter((mark) => mark.isRequired && !isCategory(mark));
    const holds = ({ name, test }: Mark): Maybe =>
      anyHolds(childrenOf(record, name).map((node) => test(node, context)));
    return own.length > 0 && allHold(own.map(holds));
  }

  /** The rivals that a record claims, or whose code it has. */
  private takenBy({ rivals }: Standing, record: Node, context: Context): Standing[] {
    const claimed = claimsOf(record).map((claim) => splitCanonical(claim).url);
    return rivals
      .map((rival) => this.standingOf(rival))
      .filter((rival) => claimed.includes(rival.profile.url) || this.byCode(rival, record, context) === true);
  }

  private byCategory(standing: Standing, record: Node, context: Context): Fit {
    const required = standing.marks.filter(({ isRequired }) => isRequired);
    const having = ({ name, test }: Mark): Node[] => childrenOf(record, name).filter((node) => test(node, context));
    const found = (required.length ? required : standing.marks).map(having);
    if (required.length ? found.some(({ length }) => !length) : found.every(({ length }) => !length)) return undefined;

    const shares = (marks: Mark[], node: Node): boolean =>
      marks.some((mark) => isCategory(mark) && mark.test(node, context));
    const isShared = (rival: Standing, node: Node): boolean =>
      shares(rival.marks, node) || (!rival.marks.some(isCategory) && this.byCode(rival, record, context) === true);
    const taken = this.takenBy(standing, record, context);
    const telling = found.flat().filter((node) => !taken.some((rival) => isShared(rival, node)));
    if (telling.length === 0 || standing.rule.counts) return telling.length ? 'sure' : undefined;

    const byBinding = this.byCodeBinding(standing, record, context);
    if (byBinding !== 'open' && byBinding !== undefined) return fitOf(byBinding);
    // A category that a rival has as well leaves it open which of the two a record is meant for.
    const rivalMarks = standing.rivals
      .map((rival) => this.standingOf(rival).marks)
      .filter((marks) => byBinding === undefined || marks.every((mark) => isCategory(mark) || !mark.isRequired))
      .flatMap((marks) => marks.filter(({ isRequired }) => isRequired || !required.length || byBinding === undefined));
    return telling.every((node) => shares(rivalMarks, node)) ? 'maybe' : 'sure';
  }

  /** An extensible binding of `code` tells, if it lists its codes. `open` where it takes in a whole system, or there is none. */
  private byCodeBinding({ profile }: Standing, record: Node, context: Context): Maybe | 'open' {
    const valueSet = profile.root.children.get('code')?.bindings?.findLast(({ isMaximum }) => !isMaximum)?.valueSet;
    if (valueSet === undefined) return 'open';
    if (!this.library.has('ValueSet', splitCanonical(valueSet).url)) return undefined;
    if (context.terminology.contains(valueSet, { code: 'no such code' }, false) !== false) return 'open';
    const codes = childrenOf(record, 'code').flatMap((node) => codesOf(node) ?? []);
    return membershipOf(codes, valueSet, context, false) === true;
  }

  /** Without asking for a dependency. */
  private usable(canonical: string): Profile | undefined {
    const profile =
      this.library.has('StructureDefinition', splitCanonical(canonical).url) && this.library.profile(canonical);
    return profile instanceof AssayError ? undefined : profile || undefined;
  }

  private derives(profile: Profile, ancestor: Profile): boolean {
    const bases = new Set(profile.bases);
    for (const url of bases) for (const base of this.usable(url)?.bases ?? []) bases.add(base);
    return bases.has(ancestor.url);
  }

  private standingOf(profile: Profile): Standing {
    return cached(this.standings, profile, () => {
      const ofType = (urls: string[]): Profile[] =>
        unique(urls.flatMap((url) => this.usable(url) ?? [])).filter(({ type }) => type === profile.type);
      const inGuide = this.library.sources
        .flatMap(({ listed }) => listed)
        .filter(({ type, url }) => type === 'StructureDefinition' && guideOf(url) === guideOf(profile.url));
      const listed = ofType(this.listed).map(({ url }) => url);
      const others = ofType(unique([...listed, ...inGuide.map(({ url }) => url)])).filter(
        ({ url }) => url !== profile.url,
      );
      const descendants = others.filter((other) => this.derives(other, profile));
      const rivals = others.filter((other) => !descendants.includes(other) && !this.derives(profile, other));

      const rule = this.ruleOf(profile.url);
      const marks = typeof rule.counts === 'object' ? listedMarks(rule.counts) : marksOf(profile, this.library);
      const isListedAlone = listed.every((url) => url === profile.url) && listed.length > 0;
      const isAlone = others.length === 0 || (isListedAlone && marks.length === 0);
      const takesAll = rule.counts ? rule.counts === 'all' : isAlone && !marks.some(({ isRequired }) => isRequired);
      return { profile, rule, marks: rule.counts === 'all' ? [] : marks, takesAll, descendants, rivals };
    });
  }
}
