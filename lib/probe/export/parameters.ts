import { unique } from '../../base/collections.js';
import { plural } from '../../base/text.js';
import { child, type Element, elements, link, text } from '../../fhir/elements.js';
import { bodyOf } from '../../http/token-endpoint.js';
import { coreRuleAt, isResourceType } from '../../profile/definitions/shapes.js';
import { DAY } from '../../search/dates.js';
import { SearchParameters } from '../../search/parameters.js';
import { escapeValue, type Query } from '../../search/query.js';
import { localPath } from '../../search/references.js';
import { statusOf } from '../reply.js';
import type { Notes } from '../trial.js';
import { Troubled, Untried } from '../undecided.js';
import { type Exporter, groupPath, type Order } from './exporter.js';
import { errorsIn, FileReader, type Take } from './files.js';
import { type ListedFile, wholeManifest } from './manifest.js';
import { type Sample, type Stock, type Survey, sampleOf } from './survey.js';
import type { Exchange } from './wire.js';

/** Each check exports one small type again, and compares that with what the unfiltered export held. */

const REFUSALS = [400, 405, 412, 415, 422, 501];
const LEAST_GAP = 2000;

export function isRefused({ status }: Exchange): boolean {
  return REFUSALS.includes(status);
}

const instantOf = (time: number): string => new Date(time).toISOString().replace(/\.\d+Z/, 'Z');
const isDated = (sample: Sample): sample is Sample & { updated: number } => sample.updated !== undefined;

/** The latest moment that has dated records on both sides. */
function splitOf({ samples }: Stock): number | undefined {
  const times = unique(
    samples
      .filter(isDated)
      .map(({ updated }) => updated)
      .filter((time) => time <= Date.now()),
  ).sort((left, right) => right - left);
  const at = times.findIndex((time, index) => time - (times[index + 1] ?? time) >= LEAST_GAP);
  return at < 0 ? undefined : Math.floor(((times[at] as number) - LEAST_GAP / 2) / 1000) * 1000;
}

/** An export may succeed in part. What it then lacks tells nothing about a parameter. */
async function demandNoErrors(reader: FileReader, files: ListedFile[]): Promise<void> {
  for (const file of files.filter(({ list }) => list === 'error')) {
    let errors = 0;
    const { trouble, isMissing } = await reader.read(file, (records) => {
      errors += errorsIn(records);
    });
    if (errors || trouble || isMissing) throw new Troubled('its export lists errors, and so may be incomplete');
  }
}

interface Came {
  kickOff: Exchange;
  /** Of the known records. */
  known: Map<string, Sample>;
  /** The types of the files that hold a record, and of their records. */
  types: Set<string>;
}

export class ParameterChecks {
  constructor(
    private readonly exporter: Exporter,
    private readonly level: Order['level'],
    private readonly survey: Survey,
    /** Whether a kick-off may be bounded by `_type`. */
    private readonly takesType: boolean,
  ) {}

  async type(notes: Notes): Promise<void> {
    const { types } = this.survey;
    const stock = types.find(({ type }) => type === 'Patient') ?? types[0];
    if (!stock || types.length < 2) throw new Untried('the unfiltered export holds fewer than two types');
    const came = await this.again(stock, [['_type', stock.type]], notes);
    if (!came) return;
    const keepsWanted = stock.samples.every(({ id }) => came.known.has(id));
    notes.keep(came.kickOff, { keepsWanted, dropsOthers: [...came.types].every((type) => type === stock.type) });
  }

  async since(notes: Notes): Promise<void> {
    // Other types are referred to, and may come along however old they are.
    const rank = (stock: Stock): number =>
      (splitOf(stock) === undefined ? 2 : 0) + (stock.type === 'Patient' || !stock.samples[0]?.patient ? 1 : 0);
    const [stock] = this.survey.types
      .filter(({ samples }) => samples.some(isDated))
      .sort((left, right) => rank(left) - rank(right));
    if (!stock) throw new Untried('no exported record has meta.lastUpdated');
    const dated = stock.samples.filter(isDated);
    const latest = Math.max(...dated.map(({ updated }) => updated));
    const split = splitOf(stock);
    const moments = split === undefined ? [latest - DAY, Math.floor((latest + LEAST_GAP) / 1000) * 1000] : [split];
    if (moments.some((moment) => moment > Date.now()))
      throw new Untried('the exported records have all just been changed');

    const group = this.level === 'group' ? await this.readGroup() : undefined;
    let hasDropped = false;
    for (const since of moments) {
      const came = await this.again(stock, [...this.bound(stock), ['_since', instantOf(since)]], notes);
      if (!came) return;
      const [older, newer] = [
        dated.filter(({ updated }) => updated < since),
        dated.filter(({ updated }) => updated > since),
      ];
      const stale = older.filter(({ id }) => Number(came.known.get(id)?.updated) < since);
      const strays = stale.filter((sample) => !this.mayComeAnyway(`${stock.type}/${sample.id}`, sample, since, group));
      hasDropped ||= older.some(({ id }) => !came.known.has(id));
      notes.keep(came.kickOff, {
        keepsWanted: newer.length ? newer.every(({ id }) => came.known.has(id)) : undefined,
        dropsOthers: strays.length ? false : hasDropped || undefined,
      });
      notes.remark(strays.length > 0 && `${plural(strays.length, 'older record')} came.`);
    }
    if (!hasDropped)
      throw new Troubled(
        'every older record came, but each may be referred to, or belong to a new member of the Group',
      );
  }

  async typeFilter(notes: Notes): Promise<void> {
    const parameters = new SearchParameters('R4');
    const isSplit = ({ type, samples }: Stock): boolean =>
      samples.every(({ token }) => token && parameters.definition(type, token[0])) &&
      samples.some(({ token }) => token?.[1] !== samples[0]?.token?.[1]);
    const byToken = this.survey.types.find(isSplit);
    const stock = byToken ?? this.survey.types.find(({ samples }) => samples.length > 1);
    const [first] = stock?.samples ?? [];
    if (!stock || !first) throw new Untried('no type has two records to tell apart');

    const valueIn = (sample: Sample): string | undefined => (byToken ? sample.token?.[1] : sample.id);
    const filter = `${stock.type}?${byToken ? first.token?.[0] : '_id'}=${escapeValue(String(valueIn(first)))}`;
    const came = await this.again(stock, [...this.bound(stock), ['_typeFilter', filter]], notes);
    if (!came) return;
    notes.keep(came.kickOff, {
      keepsWanted: stock.samples.every((sample) => valueIn(sample) !== valueIn(first) || came.known.has(sample.id)),
      dropsOthers: [...came.known.values()].every((sample) => valueIn(sample) === valueIn(first)),
    });
  }

  async elements(notes: Notes): Promise<void> {
    const isOptional = (type: string, key: string): boolean =>
      !['id', 'meta'].includes(key) && coreRuleAt(`${type}.${key}`)?.min === 0;
    const stock = this.survey.types.find(({ type, samples }) =>
      samples.some(({ keys }) => keys.some((key) => isOptional(type, key))),
    );
    if (!stock) throw new Untried('no exported record has an optional element');
    const came = await this.again(stock, [...this.bound(stock), ['_elements', 'id']], notes);
    if (!came) return;
    const isTrimmed = ({ id, keys }: Sample): boolean =>
      keys.some((key) => came.known.get(id)?.keys.includes(key) === false);
    notes.keep(came.kickOff, {
      keepsWanted: stock.samples.every(({ id }) => came.known.has(id)),
      dropsOthers: stock.samples.some(isTrimmed),
    });
  }

  private bound({ type }: Stock): Query {
    return this.takesType ? [['_type', type]] : [];
  }

  private async readGroup(): Promise<Element | undefined> {
    const { wire, setup } = this.exporter;
    const reply = await wire.send({
      method: 'GET',
      url: `${wire.base}/${groupPath(setup.target.group)}`,
      withToken: true,
    });
    return reply.status === 200 ? bodyOf(reply) : undefined;
  }

  /** An older record may come if a newer one refers to it, or if its patient may have joined the Group since. */
  private mayComeAnyway(path: string, { patient }: Sample, since: number, group: Element | undefined): boolean {
    if (this.survey.mayBeReferred(path, since)) return true;
    if (this.level !== 'group') return false;
    const member = elements(group?.member).find(
      ({ entity }) => localPath(link(entity), this.exporter.wire.base) === patient,
    );
    const dates = [child(group, 'meta', 'lastUpdated'), patient && child(member, 'period', 'start')];
    return !dates.some((date) => Date.parse(text(date) ?? '') < since);
  }

  /** Undefined where the kick-off was refused, which has then been noted. */
  private again(stock: Stock, query: Query, notes: Notes): Promise<Came | undefined> {
    const { exporter } = this;
    return exporter.run({ level: this.level, query }, async (kickOff, job) => {
      if (!job && !isRefused(kickOff)) throw new Troubled(`its kick-off got ${statusOf(kickOff)}`);
      if (!job) return void notes.keep(kickOff, { takesParameter: false });
      const completion = await job.complete();
      if (completion.status !== 200) throw new Troubled(`its export ended in ${statusOf(completion)}`);
      const manifest = await wholeManifest(completion, exporter.setup.terms.version, job, exporter.wire);
      if (!manifest.files) throw new Troubled('its manifest does not tell where all the files are');

      // Files of other types matter only to the check of `_type`, and one of them is enough.
      const isOfType = query.length === 1 && query[0]?.[0] === '_type';
      const came: Came = { kickOff, known: new Map(), types: new Set() };
      await this.readInto(came, stock, new FileReader(exporter, job, manifest), manifest.files, isOfType);
      return came;
    });
  }

  private async readInto(
    came: Came,
    stock: Stock,
    reader: FileReader,
    files: ListedFile[],
    isOfType: boolean,
  ): Promise<void> {
    const output = files.filter(({ list }) => list === 'output');
    const own = output.filter(({ type }) => type === undefined || type === stock.type);
    const others = isOfType ? output.filter((file) => !own.includes(file)) : [];
    const isShort = (): boolean => stock.samples.some(({ id }) => !came.known.has(id));

    for (const file of own) {
      const { trouble, isMissing, badLine } = await reader.read(file, this.taking(stock, came));
      if (trouble || isMissing || (badLine === 'broken' && isShort()))
        throw new Troubled(`one of its files could not be read in full: ${trouble ?? 'it is missing or broken'}`);
    }
    for (const file of others) if (came.types.size < 2) await reader.read(file, this.taking(stock, came));
    if (isShort()) await demandNoErrors(reader, files);
  }

  private taking({ type: wanted, samples }: Stock, came: Came): Take {
    const ids = new Set(samples.map(({ id }) => id));
    return (records, file) => {
      for (const record of records.map(({ resource }) => resource as Element)) {
        const type = child(record, 'resourceType');
        if (isResourceType(type) && type === (file.type ?? type)) came.types.add(type);
        if (type === wanted && ids.has(String(record.id)))
          came.known.set(String(record.id), sampleOf(record, this.exporter.wire.base));
      }
    };
  }
}
