import { append, unique } from '../base/collections.js';
import { listOf } from '../base/text.js';
import { decisiveForAll, decisiveForAny } from '../feature/answer.js';
import { EVERY_TYPE } from '../feature/context.js';
import { keyOf, type Question } from '../feature/question.js';
import { type Check, isQuestion, partsOf, questionsOf, subjectOf } from '../suite/model.js';
import type { Answer, Source, Witness } from '../witness/witness.js';
import { BASES, type Basis, basisFor } from './basis.js';
import type { WitnessAnswer } from './results.js';

export interface Case {
  check: Check;
  when?: Check;
}

const UNASKED: Answer = { answer: 'unknown', source: 'metadata', reason: 'No witness could be asked about it.' };

/** Puts questions to witnesses in their order of trust. The first yes or no decides, question by question. */
export class TargetAnswers {
  private readonly given = new Map<string, Answer[]>();

  constructor(
    private readonly witnesses: Witness[],
    private readonly crossCheck: boolean,
  ) {}

  async ask(cases: Case[]): Promise<void> {
    let questions: Question[] | undefined;
    for (const witness of this.witnesses) {
      questions ??= this.allOpen(cases);
      if (questions.length === 0) return;
      const answers = await witness.ask(questions);
      for (const [text, answer] of answers) append(this.given, text, answer);
      if (answers.size) questions = undefined;
    }
  }

  private allOpen(cases: Case[]): Question[] {
    const open = new Map<string, Question>();
    for (const each of cases)
      for (const question of this.openQuestions(each))
        if (question.context?.type !== EVERY_TYPE) open.set(keyOf(question), question);
    return [...open.values()];
  }

  private openQuestions({ check, when }: Case): Question[] {
    if (this.crossCheck || this.given.size === 0)
      return when ? [...questionsOf(when), ...questionsOf(check)] : questionsOf(check);
    const open = (part: Check): Question[] => {
      if (this.answer(part).answer !== 'unknown') return [];
      return isQuestion(part) ? [part] : partsOf(part).flatMap(open);
    };
    if (!when) return open(check);
    return this.answer(when).answer === 'no' ? [] : [...open(when), ...open(check)];
  }

  /** Of the target itself: its address answers some questions even where nothing is there. */
  get hasAnyAnswer(): boolean {
    return [...this.given.values()].some((answers) =>
      answers.some(({ answer, source }) => answer !== 'unknown' && source !== 'metadata'),
    );
  }

  /** The deciding answer; or, given a source, that witness's own. */
  answer(check: Check, only?: Source): Answer {
    if (isQuestion(check)) {
      const given = this.given.get(keyOf(check)) ?? [];
      return decide(check, only ? given.filter(({ source }) => source === only) : given);
    }
    const parts = partsOf(check).map((part) => this.answer(part, only));
    const isAny = 'anyOf' in check;
    const decisive = isAny ? decisiveForAny(parts) : decisiveForAll(parts);
    // A part that does not arise does not excuse the others.
    if (decisive.inapplicable) return parts.find((part) => part.answer === 'unknown' && !part.inapplicable) ?? decisive;
    if (decisive.answer !== (isAny ? 'no' : 'yes')) return decisive;
    return { ...decisive, reason: jointReason(check, parts) };
  }

  /** One part that settles a check lends it the firmest basis that any such part has. If all are needed, the weakest counts. */
  basis(check: Check): Basis | undefined {
    const { answer, source } = this.answer(check);
    if (answer === 'unknown') return undefined;
    if (isQuestion(check)) return basisFor(check.feature, source);
    const bases = partsOf(check).flatMap((part) =>
      this.answer(part).answer === answer ? (this.basis(part) ?? []) : [],
    );
    const isSettledByOne = 'anyOf' in check === (answer === 'yes');
    return (isSettledByOne ? BASES : BASES.toReversed()).find((basis) => bases.includes(basis));
  }

  /** What each witness said, where two of them disagree. */
  conflict(check: Check): WitnessAnswer[] | undefined {
    if (!this.crossCheck) return undefined;
    const said = (['probe', 'feature-query', 'metadata'] as const)
      .map((source) => this.answer(check, source))
      .filter(({ answer }) => answer !== 'unknown');
    return unique(said.map(({ answer }) => answer)).length > 1
      ? said.map(({ source, answer, reason }) => ({ source, answer, reason }))
      : undefined;
  }
}

/** Where every part had its say. Parts that differ only in the value asked would repeat each other. */
function jointReason(check: Check, parts: Answer[]): string {
  const questions = questionsOf(check);
  const reasons = unique(parts.map(({ reason }) => reason));
  const { feature, context } = subjectOf(check);
  const isOneOperation =
    feature === 'operation' && context !== undefined && questions.some(({ value }) => String(value).includes('/'));
  if (isOneOperation || reasons.length === 1) return reasons[0] as string;
  if (!('anyOf' in check) || !reasons.every((reason) => reason.includes(' is not declared'))) return reasons.join(' ');
  const byName = questions.filter(({ feature: own, value }) => own !== 'operation' || !String(value).includes('/'));
  const offered = unique(reasons.flatMap((reason) => / is not declared\. (.*)/s.exec(reason)?.[1] ?? []));
  return [
    `None of these is declared: ${listOf((byName.length ? byName : questions).map(({ text }) => text.replace(/\(true\)$/, '')))}.`,
    ...offered,
  ].join(' ');
}

function decide({ value }: Question, given: Answer[]): Answer {
  if (given.length === 1) return given[0] as Answer;
  const decisive = given.find(({ answer }) => answer !== 'unknown') ?? given.at(-1) ?? UNASKED;
  const troubled = given.find((each) => each.troubled);
  // To `delete(false)`, it is a no that claims the feature.
  const denial = value === false ? 'yes' : 'no';
  if (troubled && decisive.answer !== denial) {
    const claim = decisive.answer === 'unknown' ? '' : ` A claim does not count against that: ${decisive.reason}`;
    return { ...troubled, reason: troubled.reason + claim };
  }
  const passedOver = given.slice(0, Math.max(0, given.indexOf(decisive)));
  return passedOver.length
    ? { ...decisive, reason: [decisive, ...passedOver].map(({ reason }) => reason).join(' ') }
    : decisive;
}
