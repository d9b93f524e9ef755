import { groupBy } from '../../base/collections.js';
import type { Element } from '../../fhir/elements.js';
import type { Tools } from '../probe.js';
import { type Candidate, candidatesFor, exclusionsFor, type Focus, urlOf } from './candidates.js';
import { askAndCompare, type Compared, crossCheck } from './compare.js';
import { excludes, finds, hasFailed, type SearchStep, standingOf } from './standing.js';

const MOST_TO_CONFIRM = 2;
const MOST_TO_FIND = 3;

/** Tries one form until it has shown that it finds and leaves out, or has failed for two values. */
export class FormTrial {
  private readonly done: Compared[] = [];
  private readonly candidates: Candidate[];

  /** Each search goes to `kept` as it is made, so that none is lost if the budget ends. */
  constructor(
    private readonly focus: Focus,
    private readonly tried: string[],
    private readonly tools: Tools,
    private readonly kept: SearchStep[],
  ) {
    this.candidates = candidatesFor(focus);
  }

  private get steps(): SearchStep[] {
    return this.done.map(({ step }) => step);
  }

  /** Nothing more is to be learnt: it is wrong, or has been turned down twice. */
  private get isOver(): boolean {
    const { is } = standingOf(this.steps);
    const errors = this.steps.filter((step) => !step.search.counts && !step.search.invented).length;
    return is === 'wrong' || is === 'unsupported' || (errors >= 2 && !this.steps.some(finds));
  }

  private unsent(candidates: Candidate[]): Candidate[] {
    const sent = new Set(this.done.map(({ candidate }) => urlOf(candidate)));
    return candidates.filter((candidate) => !sent.has(urlOf(candidate)));
  }

  async run(): Promise<void> {
    const usual = this.candidates.filter(({ isSpare }) => !isSpare);
    const series = [...groupBy(usual, (each) => each.series).values()];
    for (const own of series.filter(([first]) => !first?.isInvented || first.must.length)) await this.tryFirst(own);

    const finders = this.candidates.filter(({ must }) => must.length > 0);
    for (let tries = 0; tries < MOST_TO_FIND && !this.steps.some(finds); tries++)
      await this.tryFirst(this.inOtherScopes(this.unsent(finders)));
    // A reply that is cut off cannot show a loss. It can still show that the filter is ignored.
    const found = (this.done.find(({ step }) => finds(step)) ?? this.done.find(({ step }) => step.search.counts?.read))
      ?.candidate;
    if (!found) return;

    for (const own of series.filter(([first]) => first?.isInvented && !first.must.length)) await this.tryFirst(own);
    if (this.steps.some(excludes)) return;
    const exclusions = exclusionsFor(this.focus, this.candidates, found);
    while (!this.isOver && !this.steps.some(excludes) && this.unsent(exclusions).length)
      await this.tryFirst(this.unsent(exclusions));
  }

  /** A server may refuse one category, or cut off one patient's records, and not the next. */
  private inOtherScopes(candidates: Candidate[]): Candidate[] {
    const isUsed = ({ rest }: Candidate): number =>
      Number(this.done.some(({ candidate }) => String(candidate.rest) === String(rest)));
    return candidates.toSorted((left, right) => isUsed(left) - isUsed(right) || left.size - right.size);
  }

  /** Sends the first of some like searches. The others are there to confirm a failure. */
  private async tryFirst(alike: Candidate[]): Promise<void> {
    const [first] = alike;
    if (!first || this.isOver || this.unsent([first]).length === 0) return;
    const failure = await this.send(first);
    if (!hasFailed(failure.step) || this.isOver) return;

    const seconds = this.secondValues(failure, alike);
    for (const second of seconds.slice(0, MOST_TO_CONFIRM)) if (!this.isOver) await this.send(second);
    if (seconds.length) return;

    // With no second value, a lone loss may still be the record's own oddity. That is so if only others can be found.
    const finders =
      failure.lost.length === 1 && failure.strays.length === 0
        ? this.unsent(this.candidates).filter(({ must }) => must.length)
        : [];
    const check = finders.find(({ must }) => must.includes(failure.lost[0] as Element)) ?? finders[0];
    if (check && !failure.step.search.foundOtherwise) await this.send(check);
    const isOddRecord = failure.lost.length === 1 && !failure.step.search.foundOtherwise && this.steps.some(finds);
    failure.step.search.isOnlyValue = !isOddRecord || undefined;
  }

  /** Those that would show the same fault, if it is one. Only the plainest series has others to fall back on. */
  private secondValues({ candidate, lost, strays }: Compared, alike: Candidate[]): Candidate[] {
    const isOfExclusion = strays.length > 0 || candidate.must.length === 0;
    const spare = isOfExclusion ? exclusionsFor(this.focus, this.candidates, candidate) : this.candidates;
    const all = new Map(
      [...alike, ...spare.filter(({ series }) => series === candidate.series)].map((each) => [urlOf(each), each]),
    );
    const able = this.unsent([...all.values()]).filter(
      ({ must, keptOut }) => (isOfExclusion ? keptOut : must).length > 0,
    );
    const isTelling = ({ must, keptOut }: Candidate): boolean => {
      if (strays.length) return strays.some((record) => keptOut.includes(record));
      // One lost record may be odd in itself, so another is asked for.
      return lost.length === 1 ? !must.includes(lost[0] as Element) : lost.some((record) => must.includes(record));
    };
    return able.sort((left, right) => Number(isTelling(right)) - Number(isTelling(left)));
  }

  private async send(candidate: Candidate): Promise<Compared> {
    const compared = await askAndCompare(this.focus, candidate, this.tried, this.tools);
    this.done.push(compared);
    this.kept.push(compared.step);
    crossCheck(this.done, this.focus.subject.pool.searches);
    return compared;
  }
}
