import { cached } from '../../base/collections.js';
import { AssayError } from '../../base/errors.js';
import { isUnderAbsentParent } from '../../profile/support/route.js';
import type { RecordSummary } from './decide.js';
import type { Examined, Prepared, Sighting } from './examiner.js';
import type { ElementFacts, LinkState, ProfileFacts, RecordFinding } from './facts.js';
import type { Link } from './links.js';

/** What the records of one profile add up to. Its memory is bounded, whatever their number. */

interface Held extends Link {
  /** It is from a record that is surely meant for the profile. */
  isSure: boolean;
  from: string;
}

interface Seen extends Pick<Sighting, 'depth' | 'isInDoubt'> {
  links: Map<string | number, Held>;
  /** Those past the bound. */
  dropped: number;
}

/** What the tally cannot know by itself. */
export interface Surroundings {
  stateOf(address: string): LinkState;
  fits(address: string, url: string): boolean;
  /** The sets of this profile's elements of which one is enough. */
  eitherSets: string[][];
  keepsIds: boolean;
}

const MOST_KINDS = 50;
const MOST_IDS = 10;
const MOST_LINKS = 50_000;
const FAILING: LinkState[] = ['gone', 'wrong-type'];
const isRelated = (left: string, right: string): boolean =>
  left === right ||
  [left, right].some((outer) =>
    [left, right].some((inner) => /^[.:]/.test(inner.slice(outer.length)) && inner.startsWith(outer)),
  );

export class Tally {
  /** The ids of the elements that some record has shown. */
  readonly shown = new Set<string>();
  private readonly totals = { counted: 0, valid: 0, setAside: 0, unchecked: 0 };
  private readonly findings = new Map<string, Required<RecordFinding>>();
  private readonly elements = new Map<string, Seen>();

  /** The addresses of each element's references that have to be looked for. */
  get openLinks(): string[][] {
    return [...this.elements.values()].map(({ links }) =>
      [...links.values()].flatMap(({ address, state }) => (address && !state ? address : [])),
    );
  }

  /** `name` is the record's `Type/id`. */
  add({ isSure, errors, unchecked, sightings }: Examined, name: string, keepsLinks: (id: string) => boolean): void {
    this.totals.counted++;
    if (errors.length === 0) {
      this.totals.valid++;
      this.totals.unchecked += unchecked;
    } else if (!isSure) this.totals.setAside++;

    const kinds = new Map(errors.map((error) => [`${error.path} ${error.key} ${error.message}`, error]));
    for (const [kind, error] of isSure ? kinds : []) {
      if (this.findings.size >= MOST_KINDS && !this.findings.has(kind)) continue;
      const finding = cached(this.findings, kind, () => ({ ...error, count: 0, ids: [] }));
      if (finding.count++ < MOST_IDS) finding.ids.push(name);
    }
    for (const [id, sighting] of sightings)
      this.note(id, keepsLinks(id) ? sighting : { ...sighting, links: [] }, { isSure, from: name });
  }

  private note(id: string, sighting: Sighting, origin: Pick<Held, 'isSure' | 'from'>): void {
    const seen = cached(this.elements, id, (): Seen => ({ depth: 0, isInDoubt: false, links: new Map(), dropped: 0 }));
    if (sighting.isSeen) this.shown.add(id);
    seen.isInDoubt ||= sighting.isInDoubt;
    seen.depth = Math.max(seen.depth, sighting.depth);
    for (const link of sighting.links) {
      const key = link.address ?? seen.links.size;
      if (seen.links.get(key)?.isSure) continue;
      if (
        seen.links.size < MOST_LINKS ||
        seen.links.has(key) ||
        (FAILING.includes(link.state as LinkState) && seen.links.size < MOST_LINKS * 2)
      )
        seen.links.set(key, { ...link, ...origin });
      else if (link.state !== 'inside') seen.dropped++;
    }
  }

  summary(keepsIds: boolean): RecordSummary {
    const findings = [...this.findings.values()]
      .sort((left, right) => right.count - left.count || left.path.localeCompare(right.path, 'en'))
      .map(({ ids, ...finding }) => (keepsIds ? { ...finding, ids } : finding));
    return { ...this.totals, findings };
  }

  facts(prepared: Prepared, around: Surroundings): ProfileFacts {
    const elements = [...prepared.elements.keys()].map((id) => [id, this.factsOn(id, prepared, around)]);
    return { ...this.summary(around.keepsIds), elements: Object.fromEntries(elements) };
  }

  private wasSeen(id: string, { targets }: Prepared, { fits }: Surroundings): boolean {
    const [seen, target] = [this.elements.get(id), targets.get(id)];
    const leadsThere = ({ address }: Held): boolean => Boolean(target && address && fits(address, target.url));
    return this.shown.has(id) || [...(seen?.links.values() ?? [])].some(leadsThere);
  }

  private factsOn(id: string, prepared: Prepared, around: Surroundings): ElementFacts {
    const [route, own] = [prepared.routes.get(id), this.elements.get(id)];
    if (route instanceof AssayError) return { fault: route.message };
    if (prepared.elements.get(id) && !route?.reference) return { fault: `${id} is no reference` };
    if (!route || !own) return {};
    const seen = this.wasSeen(id, prepared, around);
    const inDoubt = !seen && (own.isInDoubt || (prepared.targets.has(id) && own.links.size > 0));
    const facts = {
      seen,
      inDoubt: inDoubt || undefined,
      underAbsentParent: (!seen && !inDoubt && isUnderAbsentParent(route, own.depth)) || undefined,
    };
    if (!prepared.elements.get(id)) return facts;

    const hasStandIn = around.eitherSets
      .filter((set) => set.some((member) => isRelated(member, id)))
      .some((set) => set.some((member) => !isRelated(member, id) && this.wasSeen(member, prepared, around)));
    const needsNoReference = hasStandIn || (seen && id.endsWith('[x]')) || undefined;
    return { ...facts, needsNoReference, ...this.linkFacts(own, around) };
  }

  private linkFacts({ links, dropped }: Seen, { stateOf, keepsIds }: Surroundings): ElementFacts {
    const counts: ElementFacts['links'] = dropped ? { unread: dropped } : {};
    const failing = new Set<string>();
    for (const { address, state = stateOf(address as string), isSure, from } of links.values()) {
      const isSound = ['inside', 'read', 'found'].includes(state);
      if (!isSure && !isSound) continue;
      counts[state] = (counts[state] ?? 0) + 1;
      if (FAILING.includes(state) && failing.size < MOST_IDS) failing.add(from);
    }
    return { links: counts, ids: keepsIds && failing.size ? [...failing] : undefined };
  }
}
