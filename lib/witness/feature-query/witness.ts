import { cached, unique } from '../../base/collections.js';
import { clip, listOf } from '../../base/text.js';
import { type Finding, type Truth, truth } from '../../feature/answer.js';
import { featureOf } from '../../feature/catalogue.js';
import type { Question } from '../../feature/question.js';
import { matchValue, offersSomething } from '../../feature/values.js';
import { curlLine } from '../../http/exchange.js';
import type { Answers, Note, Server, Witness } from '../witness.js';
import { askInBatches } from './batches.js';
import { type Dialect, discover } from './discovery.js';
import { type Entry, isProcessed, type Query, queryExpression, toQuery } from './protocol.js';
import { canCarry, requestFor } from './route.js';

/** So few questions go along with the first request, which then may be the only one. */
const OPENING_SIZE = 8;

/** Asks the server itself, in whichever dialect it speaks. */
export class FeatureQueryWitness implements Witness {
  private discovery?: Promise<Dialect | string>;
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

  async ask(questions: Question[]): Promise<Answers> {
    const answers: Answers = new Map();
    const askable = questions.filter(isAskable);
    if (askable.length === 0) return answers;
    const distinct = new Map<string, Query>();
    const queryOf = (question: Question): Query => {
      const query = toQuery(question);
      return cached(distinct, queryExpression(query), () => query);
    };
    const dialect = await this.find(
      askable.length <= OPENING_SIZE
        ? unique(askable.filter((question) => toQuery(question).value !== undefined).map(queryOf))
        : [],
    );
    if (typeof dialect === 'string' || dialect.madeUp) return answers;

    const { route, opening, asked } = dialect;
    const wanted = askable.filter(
      (question) => canCarry(route, queryOf(question)) && isMeaningfulIn(dialect, question),
    );
    const exchanges = await askInBatches(
      this.server,
      route,
      unique(wanted.map(queryOf)).filter((query) => !asked.includes(query)),
      this.note,
    );
    for (const question of wanted) {
      const query = queryOf(question);
      const exchange = asked.includes(query) ? opening : exchanges.get(query);
      const entries = exchange?.echoes(query) ?? [];
      if (
        !exchange ||
        entries.length === 0 ||
        (entries.some((entry) => entry.matches) && !isMeaningfulIn({ ...dialect, name: 'fhir-candle' }, question))
      )
        continue;
      answers.set(question.text, {
        ...interpret(question, entries, dialect),
        source: 'feature-query',
        excerpt: clip(JSON.stringify(entries[0]?.raw.part), 700),
        request: curlLine(requestFor(this.server.base, route, [query]), exchange.reply.curlFlags),
      });
    }
    return answers;
  }
}

function isAskable({ feature }: Question): boolean {
  const { from, local } = featureOf(feature);
  return from === undefined && !local;
}

/** fhir-candle lists the allowed values where none is given, and without a context answers for any type, not all. */
function isMeaningfulIn({ name }: Dialect, question: Question): boolean {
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
