import type { Query } from '../../search/query.js';
import { isForbidden, statusOf } from '../reply.js';
import type { ExportLevel } from '../settings.js';
import type { Checks, Notes, TrialSetup } from '../trial.js';
import { Troubled, Untried } from '../undecided.js';
import { type Exporter, groupPath } from './exporter.js';
import type { Job } from './job.js';
import { isRefused } from './parameters.js';
import { judgeAnonymous } from './protection.js';
import type { Survey } from './survey.js';
import { NEED_SURVEY, READ_FILES, WholeExport } from './whole-export.js';
import type { Exchange } from './wire.js';

/** Tries each level, the narrowest first. The first that works serves the other checks. */

export const FEW: Query = [['_type', 'Patient']];
const NEED_COMPLETION = ['export.manifest', 'export.protected(status)', ...READ_FILES, ...NEED_SURVEY];

/** Why a level may not be tried. */
function barTo(level: ExportLevel, { target, settings, terms }: TrialSetup): Untried | undefined {
  if (level === 'group') return target.group ? undefined : new Untried('there is no Group to export (give --group)');
  const isMeant = settings.exportEveryone || (terms.ownLevels.includes(level) && settings.patients.length === 0);
  return isMeant
    ? undefined
    : new Untried(`the ${level} level exports everyone, so it is tried only with --export-everyone`);
}

export class Levels {
  /** The first kick-off that was accepted. */
  control?: { level: ExportLevel; kickOff: Exchange };
  /** Of the export that was read in full. */
  whole?: { level: ExportLevel; survey: Survey };
  takesType = true;
  /** Why the checks that need an export have none. */
  cause?: Untried;

  constructor(
    private readonly exporter: Exporter,
    private readonly checks: Checks,
  ) {}

  async tryAll(): Promise<void> {
    const { checks, exporter } = this;
    const needsWhole = checks.asks(...NEED_COMPLETION) || exporter.setup.census !== undefined;
    for (const level of exporter.setup.terms.levels) {
      const name = `export.level(${level})`;
      const serves = needsWhole && !this.whole;
      if (!serves && !checks.asks(name) && this.control) continue;
      const notes = checks.of(name);
      const bar = barTo(level, exporter.setup);
      try {
        if (bar) throw bar;
        await this.tryLevel(level, notes, serves, serves || checks.asks(name));
        if (!this.whole) this.cause = new Untried(`the export at the ${level} level did not work`);
      } catch (error) {
        if (!notes.observation.steps.some(({ facts }) => facts?.completes)) notes.stop(error);
        else if (!(error instanceof Untried)) throw error;
        this.cause = bar ? (this.cause ?? bar) : (error as Untried);
      }
    }
  }

  private async tryLevel(level: ExportLevel, notes: Notes, serves: boolean, mustComplete: boolean): Promise<void> {
    const needsAll =
      serves && (this.checks.asks('export.valid', ...NEED_SURVEY) || this.exporter.setup.census !== undefined);
    const start = (query: Query): Promise<Exchange | undefined> =>
      this.exporter.run({ level, query }, async (kickOff, job) => {
        if (!job) return kickOff;
        this.control ??= { level, kickOff };
        notes.keep(kickOff, { startsExport: true });
        if (mustComplete) await this.follow(level, job, notes, serves);
        return undefined;
      });

    const isBounded = !needsAll && this.takesType;
    let refusal = await start(isBounded ? FEW : []);
    if (refusal && isBounded && isRefused(refusal) && refusal.status !== 405) {
      refusal = await start([]);
      this.takesType = refusal !== undefined;
    }
    if (refusal) await this.judgeRefusal(level, refusal, notes);
  }

  private async follow(level: ExportLevel, job: Job, notes: Notes, serves: boolean): Promise<void> {
    const { checks, exporter } = this;
    // Before the poll that completes it, since a server may give the manifest only once.
    const name = 'export.protected(status)';
    const anonymous =
      serves && checks.asks(name) && checks.of(name).observation.steps.length === 0 && (await job.poll(false));
    const completion = await job.complete().finally(async () => {
      if (anonymous)
        await checks.make(name, (own) => judgeAnonymous(anonymous, job.control ?? anonymous, own, exporter));
    });
    notes.keep(completion, { completes: completion.status === 200 });
    notes.remark(completion.status !== 200 && `It got ${statusOf(completion)}.`);
    if (completion.status !== 200 || !serves) return;
    const whole = new WholeExport(exporter, checks, job);
    this.whole = { level, survey: whole.survey };
    await whole.judge(completion);
  }

  private async judgeRefusal(level: ExportLevel, kickOff: Exchange, notes: Notes): Promise<void> {
    const { status, step, fault } = kickOff;
    const { wire, setup } = this.exporter;
    if (isForbidden(kickOff))
      throw new Untried(
        `the kick-off got ${statusOf(kickOff)}. ${wire.hasCredentials ? "Check the client's scopes" : 'Give credentials'}`,
      );
    if (status === 202) return notes.keep(kickOff, { namesJob: false });

    const isGroupThere = async (): Promise<boolean> =>
      (await wire.send({ method: 'GET', url: `${wire.base}/${groupPath(setup.target.group)}`, withToken: true }))
        .status === 200;
    const isAbsent = status === 404 && (level !== 'group' || (await isGroupThere()));
    const isProof = isAbsent || status === 405 || status === 501 || (status !== 404 && step.unsupported);
    if (!isProof)
      throw new Troubled(
        `the kick-off got ${statusOf(kickOff)}${status === 404 ? '. Check the id of the Group' : ''}${fault ? `. ${fault.replace(/\.$/, '')}` : ''}`,
      );
    notes.keep(kickOff, { startsExport: false });
    notes.remark(`It got ${statusOf(kickOff)}.`);
  }
}
