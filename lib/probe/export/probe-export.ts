import { Interrupted, isSuccess } from '../../http/exchange.js';
import type { Query } from '../../search/query.js';
import { isForbidden, isGone, statusOf } from '../reply.js';
import { Checks, Inapplicable, type Notes, type TrialRecord, type TrialSetup } from '../trial.js';
import { Troubled, Untried } from '../undecided.js';
import { Exporter } from './exporter.js';
import type { Job } from './job.js';
import { FEW, Levels } from './levels.js';
import { isRefused, ParameterChecks } from './parameters.js';
import { judgeAnonymous } from './protection.js';
import { Wire } from './wire.js';

/** Every check of Bulk Data export, on one target. */

const FORMATS = ['application/fhir+ndjson', 'application/ndjson', 'ndjson'];
const MOST_LOOKS = 3;

/** Version 1 does not say what a cancelled job's status URL gives. */
async function judgeCancel(job: Job, version: number, notes: Notes): Promise<void> {
  const reply = await job.cancel();
  const isInconclusive =
    isForbidden(reply) || [0, 429].includes(reply.status) || (reply.status > 501 && !reply.step.repeated);
  if (isInconclusive) throw new Troubled(`DELETE of the status URL got ${statusOf(reply)}`);
  notes.keep(reply, { takesCancel: reply.status === 202 });
  notes.remark(reply.status !== 202 && `It got ${statusOf(reply)}.`);
  if (reply.status !== 202 || version < 2) return;

  let after = await job.poll();
  for (let looks = 1; looks < MOST_LOOKS && (after.status === 202 || after.status === 429); looks++)
    after = await job.poll();
  job.isOver = after.status !== 202;
  if (!isGone(after) && !isSuccess(after.status))
    throw new Troubled(`the cancelled job's status URL got ${statusOf(after)}`);
  notes.keep(after, { isJobGone: isGone(after) });
}

/** The checks that need an export to be accepted, and not to complete. Each of their jobs is cancelled at once. */
async function onKickOffs(exporter: Exporter, checks: Checks, { control, takesType }: Levels): Promise<void> {
  if (!control) return;
  const { level } = control;
  const few = takesType ? FEW : [];
  const cancelling = async (job: Job): Promise<void> => {
    const { steps, stopped } = checks.of('export.cancel').observation;
    if (steps.length === 0 && stopped === undefined)
      await checks.make('export.cancel', (notes) => judgeCancel(job, exporter.setup.terms.version, notes));
  };

  await checks.make('export.parameter(_outputFormat)', async (notes) => {
    for (const format of FORMATS) {
      const query: Query = [...few, ['_outputFormat', format]];
      await exporter.run({ level, query }, async (kickOff, job) => {
        if (!job && !isRefused(kickOff)) throw new Troubled(`the kick-off with ${format} got ${statusOf(kickOff)}`);
        notes.keep(kickOff, { takesParameter: job !== undefined });
        if (job) await cancelling(job);
      });
    }
  });
  await checks.make('export.cancel', async ({ observation }) => {
    if (observation.steps.length || observation.stopped) return;
    await exporter.run({ level, query: few }, async (kickOff, job) => {
      if (!job) throw new Troubled(`the kick-off of an export to cancel got ${statusOf(kickOff)}`);
      await cancelling(job);
    });
  });
  await checks.make('export.protected(kick-off)', async (notes) => {
    if (!exporter.wire.hasCredentials) return judgeAnonymous(control.kickOff, control.kickOff, notes, exporter);
    await exporter.run({ level, query: few, withToken: false }, async (kickOff) => {
      // A 400 may be about the query, unless the control had the same.
      if (kickOff.status === 400 && kickOff.step.url !== control.kickOff.step.url)
        throw new Troubled('without a token it got HTTP 400');
      judgeAnonymous(kickOff, control.kickOff, notes, exporter);
    });
  });
}

async function onParameters(exporter: Exporter, checks: Checks, levels: Levels): Promise<void> {
  const { whole } = levels;
  if (!whole) return;
  const using = (): ParameterChecks => new ParameterChecks(exporter, whole.level, whole.survey, levels.takesType);
  const isNeeded = ['_since', '_typeFilter', '_elements', '_outputFormat'].some((name) =>
    checks.asks(`export.parameter(${name})`),
  );
  await checks.make('export.parameter(_type)', (notes) => using().type(notes));
  if (checks.of('export.parameter(_type)').observation.steps.some(({ facts }) => facts?.takesParameter === false))
    levels.takesType = false;
  else if (levels.takesType && !checks.asks('export.parameter(_type)') && (isNeeded || checks.asks('export.cancel')))
    await learnOfType(exporter, levels);

  await checks.make('export.parameter(_since)', (notes) => using().since(notes));
  await checks.make('export.parameter(_typeFilter)', (notes) => using().typeFilter(notes));
  await checks.make('export.parameter(_elements)', (notes) => {
    if (exporter.setup.terms.version < 2) throw new Inapplicable('Bulk Data 1 has no _elements');
    return using().elements(notes);
  });
}

/** A refusal of `_type` must not be taken for that of a parameter beside it. */
async function learnOfType(exporter: Exporter, levels: Levels): Promise<void> {
  const { control } = levels;
  if (!control || control.kickOff.step.url.includes('_type=')) return;
  try {
    levels.takesType = await exporter.run({ level: control.level, query: FEW }, async (kickOff) => !isRefused(kickOff));
  } catch (error) {
    if (!(error instanceof Untried)) throw error;
  }
}

export async function probeExport(given: TrialSetup): Promise<TrialRecord> {
  const setup = { ...given, target: { ...given.target, auth: given.target.backendAuth ?? given.target.auth } };
  const wire = new Wire(setup.target, setup.network, setup.settings.rate);
  const [exporter, checks] = [new Exporter(wire, setup), new Checks(setup.questions)];
  const levels = new Levels(exporter, checks);
  let interrupted: true | undefined;
  try {
    await levels.tryAll();
    await onParameters(exporter, checks, levels);
    await onKickOffs(exporter, checks, levels);
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    interrupted = true;
  } finally {
    await wire.close();
  }
  const observations = checks.finish(levels.cause ?? new Untried('no export could be started'));
  return { observations, problems: exporter.problems, hasWorked: exporter.hasWorked, halted: wire.halted, interrupted };
}
