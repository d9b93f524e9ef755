import { cached, unique } from '../../base/collections.js';
import type { Element } from '../../fhir/elements.js';
import { Matcher, type Neighbours } from '../../search/matcher.js';
import type { SearchParameters } from '../../search/parameters.js';
import type { Query } from '../../search/query.js';
import type { ProbeClient } from '../client.js';
import { isFhirAnswer, isForbidden, isGone, pathOf, statusOf } from '../reply.js';
import type { ProbeSettings } from '../settings.js';
import { Troubled, Untried } from '../undecided.js';
import { type Gathered, Gatherer } from './by-patient.js';
import { isShared, patientKeyOf, USUAL_REFERRERS } from './habits.js';
import { referencesIn } from './references.js';
import { type Found, MOST_RECORDS, type Searcher } from './searcher.js';

/** The known records of one type. */
export interface Pool extends Gathered {
  /** Those that the user named first, and the rest by id, so that the server's order decides nothing. */
  records: Element[];
  /** The parameter that keeps each search to one patient, if searches are to be. */
  patientKey?: string;
  /** What went wrong with an id that the user gave, and with the searches that looked for them. */
  badId?: string;
  badSearch?: string;
  /** An id that the user gave may not be read. */
  deniedId?: string;
}

export interface Wanted {
  /** The types that questions are about. */
  types: string[];
  /** Of these, a few records will do. */
  fewOf: string[];
}

const MOST_PATIENTS = 3;
const MOST_BY_REFERENCE = 10;
const NOTHING: Gathered = { searches: [], covering: [], insisted: [] };

function byId(records: Element[]): Element[] {
  const named = records.filter(({ id }) => typeof id === 'string');
  return [...new Map(named.map((record) => [record.id as string, record]))]
    .sort(([left], [right]) => (left < right ? -1 : 1))
    .map(([, record]) => record);
}

/** Why no record came. A server may refuse a search with no parameters, or forbid a type. Other errors are its fault. */
function faultIn(
  type: string,
  { searches, covering, patientKey }: Gathered & Pick<Pool, 'patientKey'>,
): string | undefined {
  const isFault = ({ worked, first, query }: Found): boolean =>
    !worked &&
    !isForbidden(first) &&
    (query.some(([key]) => key === patientKey) || ![400, 412, 422].includes(first.status));
  const failed = covering.length ? undefined : searches.find(isFault);
  if (failed)
    return `the search for ${type} records got ${failed.first.ok ? 'a reply that is not what FHIR defines' : statusOf(failed.first)}`;
  if (covering.some(({ matches }) => matches.length > 0))
    return `the search for a patient's ${type} records gave only others'`;
  const cutOff = covering.find((found) => found.cutOff)?.cutOff;
  return cutOff && `the search for ${type} records gave none before it ended early, since ${cutOff}`;
}

/** Gathers a target's records, once for all probes. They stay in memory, and reach no output. */
export class Records implements Neighbours {
  readonly matcher: Matcher;
  /** What was not seen, for the reader of the results. */
  readonly notes = new Set<string>();
  private readonly searched = new Map<string, Promise<Pool>>();
  private readonly completed = new Map<string, Promise<Pool>>();
  private readonly pools = new Map<string, Pool>();
  private readonly byPath = new Map<string, Element>();

  constructor(
    private readonly client: ProbeClient,
    private readonly searcher: Searcher,
    private readonly parameters: SearchParameters,
    private readonly settings: ProbeSettings,
    private readonly wanted: Wanted,
  ) {
    this.matcher = new Matcher(parameters, client.base, this);
  }

  of(type: string): Promise<Pool> {
    return cached(this.completed, type, async () => {
      const searched = await this.bySearch(type);
      const pool = searched.records.length ? searched : { ...searched, records: byId(await this.byOthers(type)) };
      this.pools.set(type, pool);
      for (const record of pool.records) this.byPath.set(pathOf(record), record);
      return pool;
    });
  }

  /** Ends the probe if there is none. Searches that failed count against a probe that is about searching. */
  async some(type: string, isAboutSearch = false): Promise<Pool> {
    const pool = await this.of(type);
    if (pool.records.length) return pool;
    const trouble = pool.badId ?? (isAboutSearch ? pool.badSearch : undefined);
    if (trouble) throw new Troubled(trouble);
    const denial = pool.searches.find(({ first }) => isForbidden(first));
    const cause = denial ? `a search got ${statusOf(denial.first)}` : (pool.badSearch ?? 'give --patient or --sample');
    throw new Untried(`no ${type} was found to try it with (${cause})`);
  }

  async read(path: string): Promise<Element | undefined> {
    const reply = await this.client.get(path);
    if (!isFhirAnswer(reply) || pathOf(reply.resource as Element) !== path) return undefined;
    return cached(this.byPath, path, () => this.searcher.shared(reply.resource as Element));
  }

  /** No record of the type, in reach of this run, is unknown. */
  isWhole({ covering, insisted }: Pool): boolean {
    return (
      covering.length > 0 &&
      !insisted.length &&
      covering.every((found) => found.worked && !this.searcher.partial(found))
    );
  }

  find(path: string): Element | undefined {
    return this.byPath.get(path);
  }

  referrers(type: string, name: string, record: Element): { known: Element[]; isAll: boolean } {
    const pool = this.pools.get(type);
    if (!pool) return { known: [], isAll: false };
    const isAboutIt = ([key, value]: Query[number]): boolean =>
      ['patient', 'subject'].includes(name) && key === pool.patientKey && [record.id, pathOf(record)].includes(value);
    const covers = pool.covering.some(({ query }) => query.every(isAboutIt));
    return { known: pool.records, isAll: covers && this.isWhole(pool) };
  }

  private bySearch(type: string): Promise<Pool> {
    return cached(this.searched, type, async () => {
      const given = await this.given(type);
      const gathered = await this.gather(type);
      const found = gathered.covering
        .flatMap((each) => this.inReach(each))
        .filter(({ id }) => !given.records.some((own) => own.id === id));
      const records = [...given.records, ...byId(found).slice(0, MOST_RECORDS)];
      const cutOff = gathered.covering.find((each) => each.cutOff)?.cutOff;
      if (cutOff && !this.wanted.fewOf.includes(type))
        this.notes.add(`Not all ${type} records were seen: a search ended early, since ${cutOff}.`);
      const searches = [...given.searches, ...gathered.searches];
      const badId = given.badId ?? (await this.badPatient(gathered.patientKey));
      const isAnswered = gathered.covering.some((each) => this.inReach(each).length > 0);
      const badSearch = isAnswered ? undefined : faultIn(type, gathered);
      return { ...gathered, searches, records, badId, deniedId: given.deniedId, badSearch };
    });
  }

  /** A server that ignores the patient's id sends others' records. They are not kept. */
  inReach({ query, matches }: Found): Element[] {
    const ofPatient = query.filter(([key]) => key === 'patient' || key === 'subject');
    return matches.filter((record) => this.matcher.match(record, ofPatient) !== 'must-not');
  }

  private givenIds(type: string): string[] {
    return unique([...(this.settings.samples?.[type] ?? []), ...(type === 'Patient' ? this.settings.patients : [])]);
  }

  /** Where read is what is broken, a search may still give the record. */
  private async given(type: string): Promise<Pick<Pool, 'records' | 'searches' | 'badId' | 'deniedId'>> {
    const searches: Found[] = [];
    let trouble: string | undefined;
    let deniedId: string | undefined;
    const fetch = async (id: string): Promise<Element[]> => {
      const path = pathOf({ resourceType: type, id });
      const reply = await this.client.get(path);
      const read =
        reply.wasRedirected && reply.resource?.resourceType === type ? reply.resource : await this.read(path);
      if (read) return [read];
      const found = await this.searcher.search(type, [['_id', id]], { isEnough: () => true });
      searches.push(found);
      const own = found.matches.filter((record) => record.id === id).slice(0, 1);
      if (own.length === 0 && isForbidden(reply)) deniedId = `a read of a given ${type} got ${statusOf(reply)}`;
      if (own.length || isForbidden(reply)) return own;
      trouble = `a read of a given ${type} got ${statusOf(reply)}${isGone(reply) ? '. Check the id' : ''}`;
      this.notes.add(`${trouble.replace(/^a/, 'A')}.`);
      return [];
    };
    const records = (await Promise.all(this.givenIds(type).map(fetch))).flat();
    return { records: byId(records), searches, badId: trouble, deniedId };
  }

  private async gather(type: string): Promise<Gathered & Pick<Pool, 'patientKey'>> {
    const patientKey = patientKeyOf(type, this.parameters);
    const { patients } = this.settings;
    const gatherer = new Gatherer(type, this.matcher, (query) =>
      this.searcher.search(type, query, { isEnough: (found) => this.isEnough(type, found) }),
    );
    const forPatients = async (key: string, ids: string[]): Promise<Gathered & Pick<Pool, 'patientKey'>> => {
      const spellings = ['', 'Patient/'].map((start) => ids.map((id): Query => [[key, start + id]]));
      return { ...(await gatherer.gather(spellings)), patientKey: key };
    };
    if (patients.length && patientKey) return forPatients(patientKey, patients);
    if (this.givenIds(type).length || (patients.length && !isShared(type, this.parameters))) return NOTHING;

    const open = await gatherer.gather([[[]]]);
    if (!patientKey || (open.covering.length && open.covering.every(({ cutOff }) => !cutOff))) return open;
    if (open.covering.length && this.wanted.fewOf.includes(type)) return open;
    const ids = await this.somePatients(open, patientKey);
    const scoped = ids.length ? await forPatients(patientKey, ids) : undefined;
    return scoped && (!open.covering.length || scoped.covering.some(({ matches }) => matches.length)) ? scoped : open;
  }

  private isEnough(type: string, found: Found): boolean {
    const isVast = found.query.length === 0 && Number(found.total) > MOST_RECORDS;
    return isVast || this.wanted.fewOf.includes(type) || this.inReach(found).length < found.matches.length;
  }

  /** Where the type cannot be had as a whole: the patients of the records that came, or else any. */
  private async somePatients({ covering }: Gathered, key: string): Promise<string[]> {
    const records = covering.flatMap(({ matches }) => matches);
    const paths = records.length
      ? records.flatMap((record) => this.matcher.targets(record, key)).sort()
      : (await this.bySearch('Patient')).records.map(pathOf);
    return unique(paths.flatMap((path) => /^Patient\/(.*)/.exec(path)?.[1] ?? [])).slice(0, MOST_PATIENTS);
  }

  /** Where none of the given patients is there, it is no wonder that they have no records. */
  private async badPatient(patientKey: string | undefined): Promise<string | undefined> {
    const patients = patientKey && this.settings.patients.length ? await this.bySearch('Patient') : undefined;
    return patients?.records.length === 0 ? patients.badId : undefined;
  }

  /** For a type that no search gives. */
  private async byOthers(type: string): Promise<Element[]> {
    const asked = await Promise.all(this.wanted.types.map((each) => this.bySearch(each)));
    let records = await this.referredTo(type, asked);
    for (const referrer of USUAL_REFERRERS[type] ?? [])
      if (records.length === 0) records = await this.referredTo(type, [await this.of(referrer)]);
    if (records.length) return records;
    if (type === 'PractitionerRole') return this.rolesOf(await this.of('Practitioner'));
    return type === 'Provenance' ? this.provenanceOf([await this.bySearch('Patient'), ...asked]) : [];
  }

  private async referredTo(type: string, pools: Pool[]): Promise<Element[]> {
    // Given patients, another one is not read just because a record names them.
    if (type === 'Patient' && this.settings.patients.length) return [];
    const all = pools.flatMap(({ records }) => records.flatMap((record) => referencesIn(record, this.client.base)));
    const paths = unique(all.filter((path) => path.startsWith(`${type}/`))).sort();
    const read = await Promise.all(paths.slice(0, MOST_BY_REFERENCE).map((path) => this.read(path)));
    return read.filter((record) => record !== undefined);
  }

  private async rolesOf({ records }: Pool): Promise<Element[]> {
    const search = (practitioner: Element): Promise<Found> =>
      this.searcher.search('PractitionerRole', [['practitioner', pathOf(practitioner)]], { isEnough: () => true });
    return (await Promise.all(records.slice(0, 3).map(search))).flatMap(({ matches }) => matches);
  }

  private async provenanceOf(pools: Pool[]): Promise<Element[]> {
    for (const { records, covering } of unique(pools)
      .filter((pool) => pool.records.length)
      .slice(0, 5)) {
      const [{ resourceType, id }] = records as [Element];
      const query = covering.find(({ matches }) => matches.length)?.query ?? [['_id', String(id)]];
      const { included } = await this.searcher.search(String(resourceType), [
        ...query,
        ['_revinclude', 'Provenance:target'],
      ]);
      const found = included.filter((record) => record.resourceType === 'Provenance');
      if (found.length) return found;
    }
    return [];
  }
}
