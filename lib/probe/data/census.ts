import { createHash } from 'node:crypto';
import { cached, unique } from '../../base/collections.js';
import { AssayError } from '../../base/errors.js';
import { clip } from '../../base/text.js';
import type { Question } from '../../feature/question.js';
import { isAboutRecords, QUERY, readSubject } from '../../feature/records.js';
import { child } from '../../fhir/elements.js';
import type { PackagedEngine } from '../../package/engine.js';
import type { Engine } from '../../profile/engine.js';
import type { RecordSummary } from './decide.js';
import { type Asked, byOwnClaims, type Examined, Examiner, type Specimen } from './examiner.js';
import { type Coverage, type LinkState, type ProfileFacts, profileKey, type RecordFacts } from './facts.js';
import { type RecordGuide, rulesFor } from './guide.js';
import { addressOf, withoutHistory } from './links.js';
import { Tally } from './tally.js';

export interface RecordSettings {
  /** By the name of the suite. */
  guides: Map<string, RecordGuide>;
  keepIds?: boolean;
  /** Where exported records are to be valid: the guides' `valid` questions, and the definitions for a record that counts for none. */
  exported?: { questions: Question[]; engine: PackagedEngine };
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

const digestOf = ({ node }: Specimen): string => createHash('sha1').update(JSON.stringify(node.value)).digest('base64');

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
  /** Their addresses with their versions. A record that states none may be any. */
  private readonly versions = new Set<string>();
  private readonly fits = new Set<string>();
  private readonly ofExport = new Tally();

  constructor(
    questions: Question[],
    private readonly settings: RecordSettings,
  ) {
    const own = questions.filter(isAboutRecords);
    for (const question of [...own, ...(settings.exported?.questions ?? [])]) {
      const { feature, context, value, suite } = question;
      const [guide, type] = [settings.guides.get(suite ?? QUERY), context?.type ?? ''];
      const { profile: name, element } = readSubject(value);
      if (!guide) continue;
      const part = cached(this.parts, suite, () => ({ guide, asked: [], examiners: new WeakMap() }));
      const key = profileKey(suite, type, name);
      const asked = cached(this.asked, key, () => ({
        key,
        name,
        type,
        validates: false,
        elements: new Map(),
        isForExport: !own.includes(question),
      }));
      if (!part.asked.includes(asked)) part.asked.push(asked);
      asked.validates ||= feature === 'valid';
      if (element) asked.elements.set(element, asked.elements.get(element) || feature === 'resolves');
    }
  }

  get types(): string[] {
    return unique([...this.asked.values()].flatMap(({ type, isForExport }) => (isForExport ? [] : type))).sort();
  }

  /** The validity of all exported records. */
  get exported(): RecordSummary {
    return this.ofExport.summary(this.settings.keepIds === true);
  }

  /** For each element, the addresses that its references lead to. */
  get openLinks(): string[][] {
    return [...this.tallies.values()].flatMap(({ openLinks }) => openLinks);
  }

  has(address: string): boolean {
    const current = withoutHistory(address);
    return (
      this.taken.has(current) &&
      (current === address || this.versions.has(address) || this.versions.has(`${current}/_history/`))
    );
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

  /** A record that has been taken before, unchanged, is passed over. */
  async add(specimens: Specimen[]): Promise<void> {
    const isNew = (specimen: Specimen): boolean => {
      const address = addressOf(nameOf(specimen), specimen.base);
      this.versions.add(`${address}/_history/${child(specimen.node.value, 'meta', 'versionId') ?? ''}`);
      const digests = cached(this.taken, address, () => new Set());
      return digests.size < digests.add(digestOf(specimen)).size;
    };
    await this.examine(specimens.filter(isNew), () => true, true);
  }

  /** Nothing is remembered that grows with an export, so its references are not followed. */
  async addExported(specimens: Specimen[]): Promise<void> {
    const isNew = (specimen: Specimen): boolean => !this.taken.get(nameOf(specimen))?.has(digestOf(specimen));
    const examined = await this.examine(specimens, isNew, false);
    const engine = this.settings.exported?.engine;
    const verdicts = await engine?.use((own) =>
      specimens.map((specimen, at) => {
        const telling = (examined[at] ?? []).filter(({ key, isSure }) => isSure && this.asked.get(key)?.validates);
        if (telling.length === 0) return byOwnClaims(own, specimen);
        return {
          errors: telling.flatMap(({ errors }) => errors),
          unchecked: Math.max(...telling.map(({ unchecked }) => unchecked)),
        };
      }),
    );
    for (const [at, verdict] of verdicts?.entries() ?? [])
      this.ofExport.add(
        { ...verdict, key: '', isSure: true, sightings: [] },
        nameOf(specimens[at] as Specimen),
        () => false,
      );
  }

  /** Gives what was found of each record, and tallies it for those that count. */
  private async examine(
    specimens: Specimen[],
    counts: (specimen: Specimen) => boolean,
    followsLinks: boolean,
  ): Promise<Examined[][]> {
    const resolves = (key: string, id: string): boolean => this.asked.get(key)?.elements.get(id) === true;
    const isSettled = (key: string, id: string): boolean =>
      !(followsLinks && resolves(key, id)) && this.tallies.get(key)?.isSeen(id) === true;

    const all = specimens.map((): Examined[] => []);
    for (const part of this.parts.values()) {
      const outcomes = await this.using(part, (examiner) => specimens.map((each) => examiner.examine(each, isSettled)));
      for (const [at, { examined, fits }] of outcomes.entries()) {
        const specimen = specimens[at] as Specimen;
        const name = nameOf(specimen);
        all[at]?.push(...examined);
        for (const each of counts(specimen) ? examined : [])
          cached(this.tallies, each.key, () => new Tally()).add(
            each,
            name,
            (id) => followsLinks || !resolves(each.key, id),
          );
        for (const url of this.fits.size < MOST_FITS ? fits : [])
          this.fits.add(`${addressOf(name, specimen.base)} ${url}`);
      }
    }
    return all;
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
      fits: (address, url) => this.fits.has(`${withoutHistory(address)} ${url}`),
      eitherSets: rulesFor(guide, prepared.profile.url).flatMap(({ either }) => (either ? [either] : [])),
      keepsIds: this.settings.keepIds === true,
    });
    return { ...facts, recipe: counter.recipe(prepared.profile) };
  }

  async facts(): Promise<RecordFacts> {
    const profiles: RecordFacts['profiles'] = {};
    for (const part of this.parts.values())
      for (const { key } of part.asked.filter(({ isForExport }) => !isForExport))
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
