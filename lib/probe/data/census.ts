import { createHash } from 'node:crypto';
import { cached, unique } from '../../base/collections.js';
import { AssayError } from '../../base/errors.js';
import { clip } from '../../base/text.js';
import type { Question } from '../../feature/question.js';
import { isAboutRecords, QUERY, readSubject } from '../../feature/records.js';
import { child } from '../../fhir/elements.js';
import type { Engine } from '../../profile/engine.js';
import { type Asked, Examiner, type Specimen } from './examiner.js';
import { type Coverage, type LinkState, type ProfileFacts, profileKey, type RecordFacts } from './facts.js';
import { type RecordGuide, rulesFor } from './guide.js';
import { addressOf } from './links.js';
import { Tally } from './tally.js';

export interface RecordSettings {
  /** By the name of the suite. */
  guides: Map<string, RecordGuide>;
  keepIds?: boolean;
}

/** One suite's share. */
interface Part {
  guide: RecordGuide;
  asked: Asked[];
  examiners: WeakMap<Engine, Examiner>;
}

const MOST_FITS = 200_000;
const NO_RECORDS = { counted: 0, valid: 0, setAside: 0, unchecked: 0, findings: [], elements: {} };
const nameOf = ({ node }: Specimen): string => `${node.type}/${clip(String(child(node.value, 'id') ?? '(no id)'), 64)}`;

/** Takes a target's records from wherever they come, holds each to the profiles that it counts for, and keeps only facts. */
export class Census {
  readonly coverage = new Map<string, Coverage>();
  readonly refersTo = new Set<string>();
  readonly notes = new Set<string>();
  readonly problems: string[] = [];
  /** What became of the references that were followed, by address. */
  readonly followed = new Map<string, LinkState>();
  private readonly parts = new Map<string | undefined, Part>();
  private readonly asked = new Map<string, Asked>();
  private readonly tallies = new Map<string, Tally>();
  /** The records that have been taken, by address, each with the digests of its versions. */
  private readonly taken = new Map<string, Set<string>>();
  private readonly fits = new Set<string>();

  constructor(
    questions: Question[],
    private readonly settings: RecordSettings,
  ) {
    for (const { feature, context, value, suite } of questions.filter(isAboutRecords)) {
      const [guide, type] = [settings.guides.get(suite ?? QUERY), context?.type ?? ''];
      const { profile: name, element } = readSubject(value);
      if (!guide) continue;
      const part = cached(this.parts, suite, () => ({ guide, asked: [], examiners: new WeakMap() }));
      const key = profileKey(suite, type, name);
      const asked = cached(this.asked, key, () => ({ key, name, type, validates: false, elements: new Map() }));
      if (!part.asked.includes(asked)) part.asked.push(asked);
      asked.validates ||= feature === 'valid';
      if (element) asked.elements.set(element, asked.elements.get(element) || feature === 'resolves');
    }
  }

  get types(): string[] {
    return unique([...this.asked.values()].map(({ type }) => type)).sort();
  }

  /** For each element, the addresses that its references lead to. */
  get openLinks(): string[][] {
    return [...this.tallies.values()].flatMap(({ openLinks }) => openLinks);
  }

  has(address: string): boolean {
    return this.taken.has(address);
  }

  cover(type: string, coverage: Coverage): void {
    this.coverage.set(type, { ...coverage, ...this.coverage.get(type) });
  }

  /** Those that set the type's profiles apart. */
  async codesOf(type: string): Promise<string[]> {
    const codes = [...this.parts.values()].map((part) =>
      this.using(part, ({ prepared, counter }) =>
        [...prepared.values()].flatMap((each) =>
          each instanceof AssayError || each.type !== type ? [] : counter.codesOf(each.profile),
        ),
      ),
    );
    return unique((await Promise.all(codes)).flat());
  }

  /** A record that has been taken before, unchanged, is passed over. Of a stream, nothing is remembered that grows with it. */
  async add(all: Specimen[], isStream = false): Promise<void> {
    const specimens = all.filter((each) => this.isNew(each, isStream));
    const needsLinks = (key: string, id: string): boolean =>
      !isStream && this.asked.get(key)?.elements.get(id) === true;
    const isSettled = (key: string, id: string): boolean =>
      !needsLinks(key, id) && this.tallies.get(key)?.isSeen(id) === true;

    for (const part of this.parts.values()) {
      const outcomes = await this.using(part, (examiner) => specimens.map((each) => examiner.examine(each, isSettled)));
      for (const [at, { examined, fits }] of outcomes.entries()) {
        const specimen = specimens[at] as Specimen;
        const name = nameOf(specimen);
        for (const each of examined) {
          const keepsLinks = (id: string): boolean => !isStream || this.asked.get(each.key)?.elements.get(id) !== true;
          cached(this.tallies, each.key, () => new Tally()).add(each, name, keepsLinks);
        }
        for (const url of this.fits.size < MOST_FITS ? fits : [])
          this.fits.add(`${addressOf(name, specimen.base)} ${url}`);
      }
    }
  }

  private isNew(specimen: Specimen, isStream: boolean): boolean {
    const address = addressOf(nameOf(specimen), specimen.base);
    if (isStream) return !this.taken.has(address);
    const digests = cached(this.taken, address, () => new Set());
    const digest = createHash('sha1').update(JSON.stringify(specimen.node.value)).digest('base64');
    return digests.size < digests.add(digest).size;
  }

  private using<T>({ guide, asked, examiners }: Part, work: (examiner: Examiner) => T): Promise<T> {
    return guide.engine.use((engine) => work(cached(examiners, engine, () => new Examiner(engine, guide, asked))));
  }

  private stateOf(address: string): LinkState {
    const isAmongFiles = address.startsWith(addressOf('', undefined));
    if (isAmongFiles) return this.has(address) ? 'found' : 'lacking';
    return this.followed.get(address) ?? 'unread';
  }

  private factsOn(key: string, { prepared: all, counter }: Examiner, guide: RecordGuide): ProfileFacts {
    const prepared = all.get(key);
    if (!prepared || prepared instanceof AssayError) return { ...NO_RECORDS, fault: prepared?.message };
    const facts = (this.tallies.get(key) ?? new Tally()).facts(prepared, {
      stateOf: (address) => this.stateOf(address),
      fits: (address, url) => this.fits.has(`${address} ${url}`),
      eitherSets: rulesFor(guide, prepared.profile.url).flatMap(({ either }) => (either ? [either] : [])),
      keepsIds: this.settings.keepIds === true,
    });
    return { ...facts, recipe: counter.recipe(prepared.profile) };
  }

  async facts(): Promise<RecordFacts> {
    const profiles: RecordFacts['profiles'] = {};
    for (const part of this.parts.values())
      for (const { key } of part.asked)
        profiles[key] = await this.using(part, (examiner) => this.factsOn(key, examiner, part.guide));
    const lacking = unique(
      [...this.parts.values()].flatMap(({ guide }) => [...guide.engine.packages.unavailable.keys()]),
    );
    if (lacking.length)
      this.notes.add(
        `What needs these packages went unchecked, since they could not be had: ${lacking.sort().join(', ')}.`,
      );
    return {
      profiles,
      types: Object.fromEntries(this.coverage),
      refersTo: [...this.refersTo].sort(),
      notes: [...this.notes],
      problems: this.problems,
    };
  }
}
