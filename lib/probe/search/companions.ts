import { unique } from '../../base/collections.js';
import type { Element } from '../../fhir/elements.js';
import type { Query } from '../../search/query.js';
import type { Tools } from '../probe.js';
import { isShared, knownCodes, patientKeyOf, STATUS_KEYS } from '../records/habits.js';
import { fallbackForms, ownText, plainForms } from './forms.js';
import type { Subject } from './subject.js';

/** What is sent along with the parameters in question. */
export interface Companions {
  keys: string[];
  /** One of them is an `_id` that keeps the search to the given patients. */
  addedId?: boolean;
  /** Each is written in its second form, for a server that refuses the first. */
  inSecondForm?: boolean;
}

/** A search by these may find another patient, and is allowed to. */
const NAMES_A_PATIENT = /^(?:_id|identifier|name)(?::exact|:of-type)?$/;
const BY_PART_OF_NAME = /^(?:family|given)(?::exact)?$/;

/** What keeps a search from ranging over other patients' records. */
function scopeOf({ type, pool }: Subject, tried: string[], { settings, matcher }: Tools): Companions {
  if (tried.includes('_id')) return { keys: [] };
  if (pool.patientKey) {
    const isOwn = tried.some((key) => /^(?:patient|subject)(?::Patient)?$/.test(key));
    return { keys: isOwn ? [] : [pool.patientKey] };
  }
  if (settings.patients.length === 0 || isShared(type, matcher.parameters)) return { keys: [] };
  return type === 'Patient' && tried.some((key) => NAMES_A_PATIENT.test(key))
    ? { keys: [] }
    : { keys: ['_id'], addedId: true };
}

/** The sets to try in turn, for as long as the server turns the search down. The barest comes first. */
export function companionsFor(subject: Subject, tried: string[], tools: Tools): Companions[] {
  const { type, pool } = subject;
  const { parameters } = tools.matcher;
  const scope = scopeOf(subject, tried, tools);
  const required = tools.settings.searches.combinations[type] ?? [];
  const wider = required.filter((members) => tried.every((key) => members.includes(key))).slice(0, 3);
  const status = STATUS_KEYS.filter((key) => knownCodes(type, key, parameters).length > 0).slice(0, 1);
  // A guide that lists a combination wants just that one, and allows only a status beside it.
  const isAllowed = (key: string): boolean =>
    tried.length === 1 ||
    STATUS_KEYS.includes(key) ||
    !required.some((members) => members.length > 1 && members.includes(key));
  const patient = patientKeyOf(type, parameters) ?? [];
  const extras = [[], pool.insisted.filter(isAllowed), ...wider, status, [patient].flat(), [patient, status].flat()];

  const sets = extras.map((more) => unique([...scope.keys, ...more]).filter((key) => !tried.includes(key)));
  const distinct = [...new Map(sets.map((keys) => [keys.toSorted().join(), keys])).values()];
  const [barest, ...others] = distinct.map((keys): Companions => ({ ...scope, keys }));
  const isByName = scope.addedId && type === 'Patient' && tried.some((key) => BY_PART_OF_NAME.test(key));
  const hasRest = scope.keys.length + tried.length > 1;
  return [
    barest as Companions,
    ...(isByName ? [{ keys: [] }] : []),
    ...others,
    ...(hasRest ? [{ ...scope, inSecondForm: true }] : []),
  ];
}

/** Gives, for any record, the criteria by which it is found for some keys. */
export function criteriaWriter(
  subject: Subject,
  keys: string[],
  inSecondForm = false,
): (record: Element) => Query | undefined {
  const gathered = subject.pool.covering.filter(({ matches }) => matches.length > 0);
  const writers = keys.map((key) => {
    const { around, modifier } = subject.describe(key) ?? {};
    const forms = around
      ? [...fallbackForms(around, modifier).slice(0, Number(inSecondForm)), ...plainForms(around, modifier)]
      : [];
    const inOrder = inSecondForm && around?.definition.type !== 'date' ? forms.toReversed() : forms;
    // The server is known to take the values that the records were gathered by.
    const known = unique(
      gathered.flatMap(({ query }) => query.filter(([each]) => each === key).map(([, text]) => text)),
    );
    return (record: Element): Query[number] | undefined => {
      const values = subject.valuesOf(record, key);
      const own = around ? inOrder.flatMap((form) => ownText(form, values, around) ?? []) : [];
      const texts = inSecondForm ? [...own, ...known] : [...known, ...own];
      const text = texts.find((each) => subject.match(record, [[key, each]]) === 'must');
      return text === undefined ? undefined : [key, text];
    };
  });
  const written = new Map<Element, Query | undefined>();
  return (record) => {
    if (!written.has(record)) {
      const criteria = writers.map((write) => write(record));
      written.set(record, criteria.includes(undefined) ? undefined : (criteria as Query));
    }
    return written.get(record);
  };
}
