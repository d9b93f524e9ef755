import type { SearchPlan } from '../observation.js';
import type { ProbeContext } from '../probe.js';
import { patientKeyOf } from '../records/habits.js';
import { asTrouble, Untried } from '../undecided.js';
import { type Companions, companionsFor, criteriaWriter } from './companions.js';
import { decideSearch, formStandings } from './decide.js';
import type { Around, Form } from './form.js';
import { fallbackForms, plainForms } from './forms.js';
import { resultOf, type SearchStep } from './standing.js';
import { Subject } from './subject.js';
import { FormTrial } from './try-form.js';

/** Tries some parameters together: each in each of its forms, beside whatever the server needs. */

/** For a feature that is about particular forms, and not the plain ones. */
export type ChooseForms = (around: Around) => Form[];

interface Attempt {
  plan: SearchPlan;
  steps: SearchStep[];
}

const hasWorked = (steps: SearchStep[]): boolean => steps.some(({ search }) => search.counts && !search.lostAnyway);

class ParameterProbe {
  constructor(
    private readonly subject: Subject,
    private readonly tried: string[],
    private readonly context: ProbeContext,
  ) {}

  /** `into` gets each search as it is made. */
  async attempt(companions: Companions, into: SearchStep[], choose?: ChooseForms, isLastResort = false): Promise<void> {
    for (const key of this.tried) {
      const { around, modifier } = this.subject.describe(key, choose !== undefined) ?? {};
      if (!around) throw new Untried(`no definition of ${key} is known, or no record that it leads to`);
      const forms = choose?.(around) ?? plainForms(around, modifier);
      if (forms.length === 0)
        throw new Untried(`there is no probe for that on a parameter of type ${around.definition.type}`);

      const rest = [...this.tried.filter((each) => each !== key), ...companions.keys];
      const focus = {
        subject: this.subject,
        key,
        around,
        restFor: criteriaWriter(this.subject, rest, companions.inSecondForm),
      };
      const before = into.length;
      const tryForms = async (some: Form[]): Promise<void> => {
        for (const form of some) {
          if (formStandings(into).some(({ is }) => is === 'wrong')) return;
          await new FormTrial({ ...focus, form }, this.tried, this.context, into).run();
        }
      };
      await tryForms(isLastResort ? forms.slice(0, 1) : forms);
      if (isLastResort && hasWorked(into.slice(before))) await tryForms(forms.slice(1));
      if (!choose && !hasWorked(into.slice(before)))
        await tryForms(fallbackForms(around, modifier).slice(0, isLastResort ? 1 : undefined));
      if (!hasWorked(into)) return;
    }
  }

  /** Goes through the sets of companions until the server takes the search. Each attempt is the observation while it runs. */
  async run(choose?: ChooseForms): Promise<void> {
    const { observation, client } = this.context;
    const patientKey = patientKeyOf(this.subject.type, this.context.matcher.parameters);
    const attempts: Attempt[] = [];
    for (const companions of companionsFor(this.subject, this.tried, this.context)) {
      const plan = { keys: this.tried, beside: companions.keys, addedId: companions.addedId, patientKey };
      const attempt: Attempt = { plan, steps: [] };
      Object.assign(observation, attempt);
      const wasRefused = attempts.some(({ steps }) =>
        steps.some(({ status }) => status >= 400 && status !== 401 && status !== 403),
      );
      await this.attempt(companions, attempt.steps, choose, attempts.length > 0).catch((error) => {
        throw wasRefused ? asTrouble(error) : error;
      });
      attempts.push(attempt);
      if (await this.isSettled(attempt, companions, choose)) return;
    }

    const decisions = attempts.map((attempt) => ({ attempt, ...decideSearch(attempt, attempt.plan, client.base) }));
    const telling =
      decisions.find(({ answer }) => answer === 'no') ?? decisions.find(({ troubled }) => troubled) ?? decisions[0];
    Object.assign(observation, telling?.attempt);
  }

  private async isSettled({ plan, steps }: Attempt, companions: Companions, choose?: ChooseForms): Promise<boolean> {
    const isRefused = steps.some((step) => ['refused', 'unsupported'].includes(resultOf(step)));
    const isFiner =
      choose !== undefined || this.tried.some((key) => /^[^.]+:[^.]+$/.test(key) && !key.startsWith('_has'));
    if (isRefused && isFiner) plan.plainWorks = (await this.plainWorks(companions)) || undefined;
    const { answer, troubled } = decideSearch({ steps }, plan, this.context.client.base);
    if (plan.addedId && troubled) return false;
    if (steps.some((step) => resultOf(step) === 'broken')) return true;
    return answer === 'yes' || plan.plainWorks === true || hasWorked(steps);
  }

  /** Whether the parameter works at all, so that a refusal can only be about the form. */
  private async plainWorks(companions: Companions): Promise<boolean> {
    const steps: SearchStep[] = [];
    const bare = this.tried.map((key) => (key.includes('.') ? key : key.replace(/:.*/, '')));
    await new ParameterProbe(this.subject, bare, this.context).attempt(companions, steps);
    return formStandings(steps).some(({ is }) => is === 'works' || is === 'finds');
  }
}

export async function probeParameters(context: ProbeContext, tried: string[], choose?: ChooseForms): Promise<void> {
  const subject = await Subject.of(context.type, context);
  for (const key of tried) await subject.follow(key);
  await new ParameterProbe(subject, tried, context).run(choose);
}
