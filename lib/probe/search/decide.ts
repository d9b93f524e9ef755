import { groupBy, unique } from '../../base/collections.js';
import { plural } from '../../base/text.js';
import { isSuccess } from '../../http/exchange.js';
import { type Decision, type Observation, requestOf, type SearchPlan } from '../observation.js';
import { isForbidden, statusOf } from '../reply.js';
import { brokenReply, proven, undecided } from '../wording.js';
import { hasFailed, resultOf, type SearchStep, type Standing, standingOf } from './standing.js';

interface FormStanding extends Standing {
  key: string;
  as: string;
}

export function formStandings(steps: SearchStep[]): FormStanding[] {
  return [...groupBy(steps, ({ search }) => `${search.key} ${search.as}`).values()].map((own) => {
    const { key, as } = (own[0] as SearchStep).search;
    return { key, as, ...standingOf(own) };
  });
}

const isRefused = ({ is }: Standing): boolean => is === 'refused' || is === 'unsupported';

function whatHappened(step: SearchStep): string {
  const { counts, partial, warnsOfGaps, lostAnyway, selfLinkLacksKey } = step.search;
  if (!counts && step.unsupported) return `got ${statusOf(step)}, and the reply refuses that search`;
  if (!counts && step.repeated) return brokenReply(step);
  if (!counts) return isSuccess(step.status) ? 'got a reply that is not what FHIR defines' : `got ${statusOf(step)}`;
  if (counts.strays) {
    const link = selfLinkLacksKey ? ', and its self link lacks the parameter' : '';
    return `gave ${plural(counts.read, 'record')}, of which ${counts.strays} ${counts.strays === 1 ? 'does' : 'do'} not match${link}`;
  }

  const doubt = partial ?? (warnsOfGaps && 'the server warned that results may be missing');
  if (counts.lost === 0) return `cannot show that a record was left out, since ${doubt}`;
  const loss = `lost ${counts.lost} of the ${plural(counts.must, 'record')} that must match`;
  if (lostAnyway) return `${loss}, which a search without ${step.search.key} does not find either`;
  return doubt ? `${loss}, but ${doubt}` : loss;
}

/** Each parameter's forms, such as "date with ge, le". */
function listForms(forms: FormStanding[]): string {
  return [...groupBy(forms, ({ key }) => key)]
    .map(([key, own]) => `${key} as ${own.map(({ as }) => as).join(' and ')}`)
    .join('; ');
}

class SearchJudge {
  private readonly forms: FormStanding[];
  private readonly working: FormStanding[];

  constructor(
    private readonly steps: SearchStep[],
    private readonly plan: SearchPlan,
    private readonly base: string,
  ) {
    this.forms = formStandings(steps);
    this.working = this.forms.filter(({ is }) => is === 'works');
  }

  private tell({ step, key, as }: FormStanding): string {
    return step ? `${requestOf(step, this.base)}, with ${key} as ${as}, ${whatHappened(step)}` : `no value for ${key}`;
  }

  /** A refusal or an ignored filter beside an `_id` that the probe added may be the fault of that. */
  private no(form: FormStanding, more: string): Decision {
    const isBesideId = this.plan.addedId && form.step && !['lost', 'broken'].includes(resultOf(form.step));
    if (isBesideId)
      return undecided(
        `${this.tell(form)}, but only beside the _id that keeps it to the given patients`,
        true,
        form.step,
      );
    const sound = this.working.filter(({ key }) => key === form.key);
    return proven(
      'no',
      `${this.tell(form)}${more}${sound.length ? `. It works with ${listForms(sound)}` : ''}`,
      form.step,
    );
  }

  disproof(): Decision | undefined {
    const wrong = this.forms.find(({ is }) => is === 'wrong');
    if (wrong) return this.no(wrong, wrong.step?.search.isOnlyValue ? '' : '. A second value failed too');
    const refused = this.forms.find((form) => isRefused(form) && [400, 422, 501].includes(Number(form.step?.status)));
    return refused && this.plan.plainWorks
      ? this.no(refused, ', while the parameter works in another form')
      : undefined;
  }

  trouble(): Decision | undefined {
    const unclear = this.forms.find(({ is }) => is === 'unclear');
    if (!unclear?.step) return undefined;
    const isUnconfirmed = hasFailed(unclear.step) ? ', which no second value confirmed' : '';
    return undecided(this.tell(unclear) + isUnconfirmed, true, unclear.step);
  }

  proof(): Decision | undefined {
    const { keys, beside, patientKey } = this.plan;
    const isShown = (key: string): boolean =>
      this.forms.some(
        (form) =>
          form.key === key && (form.is === 'works' || (form.is === 'finds' && key === patientKey && keys.length > 1)),
      );
    if (!keys.every(isShown)) return undefined;

    const sound = this.steps.filter((step) => resultOf(step) === 'right');
    const refused = this.forms.filter(isRefused);
    const sentences = [
      `${plural(sound.length, 'search', 'searches')} gave the records that must match and left out others, with ${listForms(this.working)}${beside.length ? `, beside ${beside.join(' and ')}` : ''}`,
      refused.length > 0 &&
        `It was refused (${unique(refused.map(({ step }) => statusOf(step as SearchStep))).join(', ')}) with ${listForms(refused)}`,
      this.steps.some(hasFailed) && 'One value lost one record, and the others none',
    ];
    return proven('yes', sentences.filter(Boolean).join('. '), this.working[0]?.step);
  }

  rest(): Decision {
    const finding = this.forms.filter(({ is }) => is === 'works' || is === 'finds');
    const open = this.forms.filter(({ key }) => !this.working.some((form) => form.key === key));
    const unsupported = open.find(({ is }) => is === 'unsupported');
    if (unsupported && finding.length === 0) return this.no(unsupported, '');
    const refused = open.find((form) => isRefused(form) && !finding.some(({ key }) => key === form.key));
    if (refused) return undecided(this.tell(refused), true, refused.step);

    const { is, key, step } = open.find((form) => form.step) ?? {};
    if (is === 'finds')
      return undecided(
        `the search finds what it must, but no value that the server takes could show that ${key} leaves a record out`,
        false,
        step,
      );
    return undecided(
      step ? `${requestOf(step, this.base)} got ${statusOf(step)}` : 'no record has a value to search by',
      false,
      step,
    );
  }
}

export function decideSearch({ steps, stopped, troubled }: Observation, plan: SearchPlan, base: string): Decision {
  const judge = new SearchJudge(steps as SearchStep[], plan, base);
  const settled = judge.disproof() ?? judge.trouble();
  if (settled) return settled;
  return stopped === undefined
    ? (judge.proof() ?? judge.rest())
    : undecided(
        stopped,
        troubled || steps.some((step) => !step.search?.invented && step.status >= 400 && !isForbidden(step)),
        steps.at(-1),
      );
}
