import { createHash } from 'node:crypto';
import { cached, unique } from '../../base/collections.js';
import { AssayError } from '../../base/errors.js';
import type { Question } from '../../feature/question.js';
import { isAboutRecords, QUERY, readSubject } from '../../feature/records.js';
import { child } from '../../fhir/elements.js';
import type { PackagedEngine } from '../../package/engine.js';
import type { RecordSummary } from './decide.js';
import { type Asked, type Examination, type Examiner, nameOf, type Specimen } from './examiner.js';
import type { ExportExaminers, ExportedRecord, Shown } from './exported.js';
import { type Coverage, type LinkState, type ProfileFacts, profileKey, type RecordFacts } from './facts.js';
import { type RecordGuide, rulesFor } from './guide.js';
import { addressOf, withoutHistory } from './links.js';
import { examineByAll, SuiteExaminer } from './suite-examiner.js';
import { Tally } from './tally.js';

export interface RecordSettings {
  /** By the name of the suite. */
  guides: Map<string, RecordGuide>;
  keepIds?: boolean;
  /** Where exported records are to be valid: the guides' `valid` questions, and the definitions for a record that counts for none. */
  exported?: { questions: Question[]; engine: PackagedEngine };
}

const MOST_FITS = 200_000;
const NO_RECORDS = { counted: 0, valid: 0, setAside: 0, unchecked: 0, findings: [], elements: {} };

const digestOf = (record: unknown): string => createHash('sha1').update(JSON.stringify(record)).digest('base64');

/** Takes a target's records from wherever they come, holds each to the profiles that it counts for, and keeps only facts. */
export class Census {
  readonly coverage = new Map<string, Coverage>();
  readonly refersTo = new Set<string>();
  readonly notes = new Set<string>();
  readonly problems: string[] = [];
  /** What became of the references that were followed, by address. */
  readonly followed = new Map<string, LinkState>();
  private readonly suites = new Map<string | undefined, SuiteExaminer>();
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
      const examiner = cached(this.suites, suite, () => new SuiteExaminer(guide));
      const key = profileKey(suite, type, name);
      const asked = cached(this.asked, key, () => ({
        key,
        name,
        type,
        validates: false,
        elements: new Map(),
        isForExport: !own.includes(question),
      }));
      if (!examiner.asked.includes(asked)) examiner.asked.push(asked);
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

  get exportExaminers(): ExportExaminers {
    return { suites: [...this.suites.values()], engine: this.settings.exported?.engine };
  }

  get shown(): Shown {
    return new Map([...this.tallies].map(([key, { shown }]) => [key, shown]));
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
    const codes = [...this.suites.values()].map((suite) =>
      suite.use(({ prepared, counter }) =>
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
      return digests.size < digests.add(digestOf(specimen.node.value)).size;
    };
    const isSettled = (key: string, id: string): boolean =>
      !this.resolves(key, id) && this.tallies.get(key)?.shown.has(id) === true;

    const fresh = specimens.filter(isNew);
    const examinations = await examineByAll([...this.suites.values()], fresh, isSettled);
    for (const [at, specimen] of fresh.entries())
      this.count(nameOf(specimen), specimen.base, examinations[at] as Examination, true);
  }

  /** Nothing is remembered that grows with an export, so its references are not followed. */
  countExported({ name, examined, fits, validity }: ExportedRecord, base: string, content: () => unknown): void {
    const isCounted = this.taken.get(name)?.has(digestOf(content()));
    this.count(name, base, { examined: isCounted ? [] : examined, fits }, false);
    if (!validity) return;
    const { errors, unchecked } = validity;
    this.ofExport.add({ key: '', isSure: true, errors, unchecked, sightings: [] }, name, () => false);
  }

  private count(name: string, base: string | undefined, { examined, fits }: Examination, followsLinks: boolean): void {
    for (const each of examined)
      cached(this.tallies, each.key, () => new Tally()).add(
        each,
        name,
        (id) => followsLinks || !this.resolves(each.key, id),
      );
    for (const url of this.fits.size < MOST_FITS ? fits : []) this.fits.add(`${addressOf(name, base)} ${url}`);
  }

  private resolves(key: string, id: string): boolean {
    return this.asked.get(key)?.elements.get(id) === true;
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
    for (const suite of this.suites.values())
      for (const { key } of suite.asked.filter(({ isForExport }) => !isForExport))
        profiles[key] = await suite.use((examiner) => this.factsOn(key, examiner, suite.guide));
    const lacking = unique(
      [...this.suites.values()].flatMap(({ guide }) => [...guide.engine.packages.unavailable.keys()]),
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
