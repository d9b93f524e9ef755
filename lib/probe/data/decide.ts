import { capitalised, listOf, plural } from '../../base/text.js';
import type { Finding } from '../../feature/answer.js';
import type { Question } from '../../feature/question.js';
import { readSubject } from '../../feature/records.js';
import {
  type Coverage,
  type ElementFacts,
  type LinkState,
  type ProfileFacts,
  profileKey,
  type RecordFacts,
  type RecordFinding,
} from './facts.js';

/** From the facts about a target's records to answers. Pure, so that evidence can be judged again. */

/** What reports tell of a profile's records. */
export interface RecordSummary {
  counted: number;
  valid: number;
  setAside: number;
  unchecked: number;
  findings: RecordFinding[];
}

export interface RecordDecision extends Finding {
  /** The question does not arise. */
  inapplicable?: boolean;
  records?: RecordSummary;
}

interface Subject {
  name: string;
  type: string;
  element: string;
  facts: ProfileFacts;
  coverage: Coverage;
}

const unknown = (...sentences: (string | false | undefined)[]): RecordDecision => ({
  answer: 'unknown',
  reason: sentences.filter(Boolean).join(' '),
});
const answered = (answer: 'yes' | 'no', ...sentences: (string | false | undefined)[]): RecordDecision => ({
  ...unknown(...sentences),
  answer,
});
const suchAs = (ids: string[] | undefined): string => (ids ? ` (${listOf(ids, 3)})` : '');
const theRecords = ({ facts: { counted }, name }: Subject): string =>
  counted === 1 ? `the one record that counts for ${name}` : `the ${plural(counted, 'record')} that count for ${name}`;
const notAll = ({ bound, trouble }: Coverage): string | undefined =>
  (trouble ?? bound) && `Not all records were seen: ${trouble ?? bound}.`;

function aRecord({ type, facts: { recipe } }: Subject, having?: string): string {
  const traits = [recipe, having && `has ${having}`].filter(Boolean).join(', and ');
  return `${/^[AEIO]/.test(type) ? 'An' : 'A'} ${type}${traits && ` that ${traits}`} would settle it.`;
}

export function describeFinding({ count, path, message, key, ids }: RecordFinding): string {
  return `${count} × ${path} [${key}]${suchAs(ids)}: ${message}`;
}

function decideValid(subject: Subject): RecordDecision {
  const { counted, valid, setAside, unchecked, findings } = subject.facts;
  const invalid = counted - valid - setAside;
  const aside =
    setAside > 0 &&
    `${plural(setAside, 'record')} that ${setAside > 1 ? 'do' : 'does'} not meet it may be meant for another profile or edition, and ${setAside > 1 ? 'were' : 'was'} set aside.`;
  if (invalid > 0) {
    const more = findings.length > 3 && `And ${plural(findings.length - 3, 'other kind')} of error.`;
    const share = counted === 1 ? '' : `${invalid} of `;
    const lead = `${share}${theRecords(subject)} ${invalid > 1 ? 'are' : 'is'} invalid.`.replace(/^t/, 'T');
    return answered('no', lead, ...findings.slice(0, 3).map(describeFinding), more);
  }
  if (valid === 0) return unknown(aside, `A record that claims ${subject.name} would settle it.`);

  const lead = `${plural(valid, 'record')} that ${valid > 1 ? 'count' : 'counts'} for ${subject.name} ${valid > 1 ? 'are' : 'is'} valid.`;
  const gaps = `${unchecked ? plural(unchecked, 'thing') : 'Nothing'} went unchecked.`;
  const sentences = [lead, gaps, aside, notAll(subject.coverage)];
  return subject.coverage.trouble ? unknown(...sentences) : answered('yes', ...sentences);
}

function unseen(subject: Subject, own: ElementFacts, what: string): RecordDecision {
  const lead =
    subject.facts.counted === 1
      ? `${capitalised(theRecords(subject))} lacks ${what}.`
      : `Of ${theRecords(subject)}, none has ${what}.`;
  if (own.underAbsentParent && !subject.coverage.trouble)
    return { ...unknown(lead, 'Nor has any its parent, which a server may leave out.'), inapplicable: true };
  const doubt = own.inDoubt && 'Some value may be it, which cannot be told from the definitions and records at hand.';
  return unknown(lead, doubt, notAll(subject.coverage), aRecord(subject, what));
}

function decideSupport(subject: Subject, own: ElementFacts): RecordDecision {
  const { element } = subject;
  return own.seen ? answered('yes', `${element} was seen in ${theRecords(subject)}.`) : unseen(subject, own, element);
}

const LINK_WORDS: Record<LinkState, string> = {
  read: 'could be read',
  found: 'led to a record that had come already',
  inside: 'led into the same record or Bundle',
  gone: 'led nowhere',
  'wrong-type': 'led to a type that the profile does not allow',
  hidden: 'got HTTP 404, which may only mean that these credentials may not read it',
  forbidden: 'may not be read (HTTP 401 or 403)',
  failed: 'got an error',
  elsewhere: 'led off this server, and so was not followed',
  lacking: 'led to a record that the files lack',
  unread: 'was not followed',
};

function decideResolves(subject: Subject, own: ElementFacts): RecordDecision {
  const { links = {} } = own;
  const states = (Object.keys(LINK_WORDS) as LinkState[]).filter((state) => links[state]);
  const total = states.reduce((sum, state) => sum + (links[state] ?? 0), 0);
  if (total === 0 && own.needsNoReference)
    return {
      ...unknown(`No record has a reference in ${subject.element}, and the guide allows the other form that was seen.`),
      inapplicable: true,
    };
  if (total === 0) return unseen(subject, own, `a reference in ${subject.element}`);

  const fates = states.map((state) => `${links[state]} ${LINK_WORDS[state]}`).join('; ');
  const lead = `Of ${plural(total, 'distinct reference')} in ${subject.element}, ${fates}.`;
  if (links.gone || links['wrong-type']) return answered('no', lead, own.ids && `See ${listOf(own.ids)}.`);
  const isSound = states.every((state) => ['read', 'found', 'inside'].includes(state)) && !subject.coverage.trouble;
  return isSound ? answered('yes', lead, notAll(subject.coverage)) : unknown(lead, notAll(subject.coverage));
}

export function decideOnRecords({ feature, context, value, suite }: Question, all: RecordFacts): RecordDecision {
  const { profile: name, element = '' } = readSubject(value);
  const type = context?.type ?? '';
  const facts = all.profiles[profileKey(suite, type, name)];
  if (!facts || facts.fault) return unknown(`The profile ${facts?.fault ?? `${name} is not at hand`}. See --package.`);
  const own = facts.elements[element] ?? {};
  if (own.fault) return unknown(`The profile ${name} cannot be asked that: ${own.fault}.`);

  const subject = { name, type, element, facts, coverage: all.types[type] ?? {} };
  const { counted, valid, setAside, unchecked, findings } = facts;
  const records = feature === 'valid' ? { counted, valid, setAside, unchecked, findings } : undefined;
  if (counted === 0) {
    const { cause, trouble } = subject.coverage;
    const why = cause ?? trouble;
    return {
      ...unknown(`No record counts for ${name}${why ? `: ${why}` : ''}.`, !why && aRecord(subject, element)),
      records,
    };
  }
  if (feature === 'valid') return { ...decideValid(subject), records };
  return feature === 'mustSupport' ? decideSupport(subject, own) : decideResolves(subject, own);
}
