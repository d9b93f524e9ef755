import { asArray, groupBy } from '../../base/collections.js';
import type { Element } from '../../fhir/elements.js';
import { encodeQuery, type Query } from '../../search/query.js';
import type { Around, Form, Written } from './form.js';
import type { Subject } from './subject.js';

/** One parameter to vary, in one form, while the rest of the search stays as some record has it. */
export interface Focus {
  subject: Subject;
  key: string;
  form: Form;
  around: Around;
  /** The rest of the search for a record, if it has values for all of that. */
  restFor(record: Element): Query | undefined;
}

/** A search that could be made, and what the known records predict of it. */
export interface Candidate {
  own: Query;
  rest: Query;
  /** The record that gave its values. */
  anchor: Element;
  series: string;
  isSpare: boolean;
  isInvented: boolean;
  must: Element[];
  /** Those that the rest of the search would find, and this value keeps out. */
  keptOut: Element[];
  /** How many may come. */
  size: number;
}

interface Draft {
  written: Written;
  rest: Query;
  anchor: Element;
}

/** Predicting costs time, so only the likeliest are predicted: this many of each series, in so many scopes. */
const MOST_IN_SCOPE = 4;
const MOST_SCOPES = 4;

export function urlOf({ own, rest }: Pick<Candidate, 'own' | 'rest'>): string {
  return encodeQuery([...own, ...rest].sort(([left], [right]) => left.localeCompare(right, 'en')));
}

function predict({ subject, key }: Focus, { written, rest, anchor }: Draft): Candidate {
  const own = asArray(written.text).map((text): Query[number] => [key, text]);
  const isInvented = written.isInvented === true;
  const candidate: Candidate = {
    own,
    rest,
    anchor,
    series: written.series ?? '',
    isSpare: written.isSpare === true,
    isInvented,
    must: [],
    keptOut: [],
    size: 0,
  };
  for (const record of subject.pool.records) {
    const byRest = subject.match(record, rest);
    if (byRest === 'must-not') continue;
    const byOwn = subject.match(record, own);
    if (byOwn !== 'must-not') candidate.size++;
    if (byRest !== 'must') continue;
    if (byOwn === 'must') candidate.must.push(record);
    // Nothing really has an invented value, so a record that only may match it shows as much by staying away.
    else if (byOwn === 'must-not' || isInvented) candidate.keptOut.push(record);
  }
  return candidate;
}

/** Two matches show more than one, and more than two only cost pages. */
const costOf = (size: number): number => (size < 2 ? 2.5 + (size === 0 ? 1e6 : 0) : size);

function likeliest(drafts: Draft[]): Draft[] {
  const byText = [...groupBy(drafts, ({ written }) => String(written.text)).values()];
  const keyOf = ([first, ...twins]: Draft[]): number => {
    const narrowness = first?.written.narrowness;
    return narrowness === undefined ? costOf(twins.length + 1) : -narrowness;
  };
  return byText
    .sort((left, right) => keyOf(left) - keyOf(right))
    .slice(0, MOST_IN_SCOPE)
    .map(([first]) => first as Draft);
}

/** Those that find some records and leave others out first, and of those the cheapest. */
function byWorth(left: Candidate, right: Candidate): number {
  const tierOf = ({ must, keptOut }: Candidate): number => (must.length ? 0 : 2) + (keptOut.length ? 0 : 1);
  const cost = ({ size }: Candidate): number => (size === 0 ? 0 : costOf(size));
  return Number(left.isSpare) - Number(right.isSpare) || tierOf(left) - tierOf(right) || cost(left) - cost(right);
}

function draftsOf({ subject, key, form, around, restFor }: Focus): Draft[] {
  return subject.pool.records.flatMap((anchor) => {
    const rest = restFor(anchor);
    return rest ? form.write(subject.valuesOf(anchor, key), around).map((written) => ({ written, rest, anchor })) : [];
  });
}

/** Scopes in which the values differ first, and of those the smallest. */
function scopesOf(drafts: Draft[]): Draft[][] {
  const isUniform = (scope: Draft[]): number =>
    Number(scope.every(({ written }) => String(written.text) === String(scope[0]?.written.text)));
  return [...groupBy(drafts, ({ rest }) => encodeQuery(rest)).values()]
    .sort((left, right) => isUniform(left) - isUniform(right) || left.length - right.length)
    .slice(0, MOST_SCOPES);
}

/** The searches that a form gives, the most telling first. */
export function candidatesFor(focus: Focus): Candidate[] {
  const series = groupBy(draftsOf(focus), ({ written }) => `${written.series} ${written.isSpare === true}`);
  return [...series.values()]
    .flatMap((drafts) => scopesOf(drafts).flatMap(likeliest))
    .map((draft) => predict(focus, draft))
    .filter(({ must, keptOut }) => must.length + keptOut.length > 0)
    .sort(byWorth);
}

/** Searches that must leave a record out: by other records' values, then by real codes, then by placeholders. */
export function exclusionsFor(focus: Focus, own: Candidate[], found: Candidate): Candidate[] {
  const { subject, key, form, around } = focus;
  const { rest, anchor } = found;
  const real = own.filter((each) => !each.isInvented && each.must.length > 0);
  const foreign = real
    .filter((each) => encodeQuery(each.rest) !== encodeQuery(rest))
    .map((each): Written => ({ text: each.own.map(([, text]) => text), isInvented: true }));
  const toCandidates = (written: Written[]): Candidate[] =>
    written.map((each) => predict(focus, { written: each, rest, anchor })).filter(({ keptOut }) => keptOut.length > 0);
  const splitting = real.filter(({ keptOut }) => keptOut.length > 0).sort((left, right) => left.size - right.size);
  return [
    ...splitting.slice(0, 1),
    ...toCandidates(foreign)
      .filter(({ size }) => size === 0)
      .slice(0, 2),
    ...toCandidates(form.absent?.(subject.valuesOf(anchor, key), around) ?? []),
  ];
}
