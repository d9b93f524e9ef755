import { cached, unique } from '../../base/collections.js';
import { clip, listOf } from '../../base/text.js';
import { type Finding, type Truth, truth } from '../../feature/answer.js';
import { featureOf } from '../../feature/catalogue.js';
import { type Entry, isProcessed, type Query, queryExpression, toQuery } from '../../feature/query-protocol.js';
import type { Question } from '../../feature/question.js';
import { matchValue, offersSomething } from '../../feature/values.js';
import { curlLine } from '../../http/exchange.js';
import type { Server } from '../../http/server.js';
import type { Answer, Answers, Note, Witness } from '../witness.js';
import { Batcher } from './batches.js';
import { type Dialect, discover } from './discovery.js';
import { canCarry, type Exchange, requestFor } from './route.js';
import { spellingsOf, withoutEdition } from './spellings.js';

/** So few questions go along with the first request, which then may be the only one. */
const OPENING_SIZE = 8;

/** Asks the server itself, in whichever dialect it speaks. */
export class FeatureQueryWitness implements Witness {
  private discovery?: Promise<Dialect | string>;
  private batcher?: Batcher;
  /** One object for each distinct query, and the exchange that carried it, if any did. */
  private readonly queries = new Map<string, Query>();
  private readonly exchanges = new Map<Query, Exchange | undefined>();
  dialect?: Dialect;

  constructor(
    private readonly server: Server,
    private readonly note: Note,
    private readonly eager = false,
  ) {}

  /** The server's dialect, found once, or why it has none. */
  find(first: Query[] = []): Promise<Dialect | string> {
    this.discovery ??= discover(this.server, first, this.eager).then((found) => {
      if (typeof found === 'string') this.note(`No $feature-query (${found}), so the statement decides.`);
      else {
        this.dialect = found;
        if (found.madeUp) this.note('$feature-query said yes to a made-up feature, so none of its answers are used.');
        if (found.madeUp === false)
          this.note(
            '$feature-query said a plain no to a made-up feature, so its no counts only for codes that HL7 defines.',
          );
      }
      return found;
    });
    return this.discovery;
  }

  /** Asks in HL7's spelling, and then in the others whatever did not get a yes. */
  async ask(questions: Question[]): Promise<Answers> {
    const askable = questions.filter(isAskable);
    if (askable.length === 0) return new Map();
    const first = (question: Question): Query => this.spellings(question)[0] as Query;
    const opening = askable.length <= OPENING_SIZE ? unique(askable.map(first)) : [];
    const dialect = await this.find(opening.filter(({ value }) => value !== undefined));
    if (typeof dialect === 'string' || dialect.madeUp) return new Map();
    for (const query of dialect.asked) this.exchanges.set(query, dialect.opening);

    const wanted = askable.filter(
      (question) => canCarry(dialect.route, first(question)) && isMeaningfulIn(dialect.name, question),
    );
    await this.send(dialect, wanted.map(first));
    const open = wanted.filter((question) => this.answerTo(question, first(question), dialect)?.answer !== 'yes');
    await this.send(
      dialect,
      open.flatMap((question) => [...this.spellings(question), ...this.anyEdition(question)]),
    );
    return new Map(
      wanted.flatMap((question) => {
        const answer = this.answerInAnySpelling(question, dialect);
        return answer ? [[question.text, answer]] : [];
      }),
    );
  }

  private shared(queries: Query[]): Query[] {
    return queries.map((query) => cached(this.queries, queryExpression(query), () => query));
  }

  private spellings(question: Question): Query[] {
    return this.shared(spellingsOf(toQuery(question)));
  }

  private anyEdition(question: Question): Query[] {
    return this.shared(withoutEdition(toQuery(question)));
  }

  private async send({ route }: Dialect, queries: Query[]): Promise<void> {
    const unsent = unique(queries).filter((query) => !this.exchanges.has(query) && canCarry(route, query));
    this.batcher ??= new Batcher(this.server, route, this.note);
    const answered = await this.batcher.ask(unsent);
    for (const query of unsent) this.exchanges.set(query, answered.get(query));
  }

  private answerTo(question: Question, query: Query, dialect: Dialect): Answer | undefined {
    const exchange = this.exchanges.get(query);
    const entries = exchange?.echoes(query) ?? [];
    if (!exchange || entries.length === 0) return undefined;
    if (entries.some((entry) => entry.matches) && !isMeaningfulIn('fhir-candle', question)) return undefined;
    return {
      ...interpret(question, entries, dialect),
      source: 'feature-query',
      excerpt: clip(JSON.stringify(entries[0]?.raw.part), 700),
      request: curlLine(requestFor(this.server.base, dialect.route, [query]), exchange.reply.curlFlags),
    };
  }

  private answerInAnySpelling(question: Question, dialect: Dialect): Answer | undefined {
    const answersTo = (queries: Query[]): (Answer | undefined)[] =>
      queries.map((query) => this.answerTo(question, query, dialect));
    const answers = answersTo(this.spellings(question));
    const [yes, no] = ['yes', 'no'].map((wanted) => answers.find((each) => each?.answer === wanted));
    if (yes || !no) return yes ?? answers.find(Boolean);
    if ([...answers, ...answersTo(this.anyEdition(question))].every((each) => each?.answer === 'no')) return no;
    return {
      ...no,
      answer: 'unknown',
      reason: '$feature-query said no to one spelling of it, but not to every other.',
    };
  }
}

function isAskable({ feature }: Question): boolean {
  const { from, local } = featureOf(feature);
  return from === undefined && !local;
}

/** fhir-candle lists the allowed values where none is given, and without a context answers for any type, not all. */
function isMeaningfulIn(name: Dialect['name'], question: Question): boolean {
  if (name !== 'fhir-candle') return true;
  const { context, value } = toQuery(question);
  return value !== undefined && (context !== undefined || featureOf(question.feature).scope === 'none');
}

function interpret(question: Question, entries: Entry[], dialect: Dialect): Finding {
  const unknown = (reason: string): Finding => ({ answer: 'unknown', reason: `$feature-query ${reason}.` });
  const refused = entries.find((entry) => !isProcessed(entry));
  if (refused) return unknown(`gave no answer: its status is "${clip(String(refused.status), 60)}"`);
  const finding = toQuery(question).value === undefined ? fromValues(question, entries) : fromAnswer(entries);
  if (!finding) return unknown('gave no clear answer');
  const { defined, anywhere } = featureOf(question.feature);
  if (finding.answer === 'no' && anywhere && !question.context)
    return unknown('says that it does not hold everywhere, which leaves open whether it holds anywhere');
  if (finding.answer === 'no' && dialect.madeUp === false && !defined)
    return unknown('says no, as it does to features that it has never heard of');
  return finding;
}

function fromAnswer(entries: Entry[]): Finding | undefined {
  const [answer, ...contrary] = unique(entries.map((entry) => entry.answer));
  if (answer === undefined || contrary.length) return undefined;
  return { answer: truth(answer), reason: `The server answered ${truth(answer)} to $feature-query.` };
}

function fromValues(question: Question, entries: Entry[]): Finding | undefined {
  const offered = entries.flatMap((entry) => entry.values);
  if (offered.length === 0) return undefined;
  const values = unique(offered.map((each) => each.value));
  const reason = `The server gave ${listOf(values)} to $feature-query.`;
  // The values may be those of different contexts, or several of one. Where they point both ways, the list cannot say.
  const answers = unique(
    offered.map((each) => (question.atLeast ? matchValue(question, each) : truth(offersSomething(each.value)))),
  );
  if (question.atLeast) return answers.length === 1 ? { answer: answers[0] as Truth, reason } : undefined;
  // Nor does it show that every listed type has one.
  if (question.everywhere && (answers.length > 1 || featureOf(question.feature).scope !== 'any')) return undefined;
  return { answer: truth(answers.includes('yes')), reason, values };
}
