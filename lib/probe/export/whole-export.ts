import { groupBy } from '../../base/collections.js';
import { listOf, plural } from '../../base/text.js';
import { isSuccess } from '../../http/exchange.js';
import { describeFinding } from '../data/decide.js';
import { type Checks, Inapplicable, type Notes } from '../trial.js';
import { Troubled, Untried } from '../undecided.js';
import type { Exporter } from './exporter.js';
import { errorsIn, FileReader, type FileReport, labelOf } from './files.js';
import { Intake } from './intake.js';
import type { Job } from './job.js';
import { type ListedFile, type Manifest, wholeManifest } from './manifest.js';
import { judgeAnonymous } from './protection.js';
import { Survey } from './survey.js';
import type { Exchange } from './wire.js';

/** The checks that the one export which is read in full serves. */

/** The checks that need its records. */
export const READ_FILES = ['export.files', 'export.valid', 'export.protected(files)'];
export const NEED_SURVEY = ['_type', '_since', '_typeFilter', '_elements'].map((name) => `export.parameter(${name})`);

const MOST_FAULTS = 5;

export class WholeExport {
  readonly survey: Survey;
  private readonly reports: FileReport[] = [];
  /** Why not every line was read. */
  private readonly gaps: string[] = [];
  private errors = 0;

  constructor(
    private readonly exporter: Exporter,
    private readonly checks: Checks,
    private readonly job: Job,
  ) {
    this.survey = new Survey(exporter.wire.base);
  }

  async judge(completion: Exchange): Promise<void> {
    const { checks, job, exporter } = this;
    const { terms, census } = exporter.setup;
    const manifest = await wholeManifest(completion, terms.version, job, exporter.wire);
    checks.of('export.manifest').keep(completion, { isManifest: manifest.faults.length === 0 });
    checks.of('export.manifest').remark(manifest.faults.length > 0 && `In it, ${listOf(manifest.faults, 6)}.`);
    if (!checks.asks(...READ_FILES, ...NEED_SURVEY) && !census) return;
    if (!manifest.files) throw new Troubled('the manifest does not tell where all the files are');

    const reader = new FileReader(exporter, job, manifest);
    await checks.make('export.protected(files)', (notes) => this.tryWithoutToken(manifest, reader, notes));
    if (checks.asks('export.files', 'export.valid', ...NEED_SURVEY) || census) await this.readAll(manifest, reader);
    await checks.make('export.files', (notes) => this.judgeFiles(notes));
    await checks.make('export.valid', (notes) => this.judgeRecords(notes));
  }

  /** One file of each origin. */
  private async tryWithoutToken(
    { files = [], requiresToken }: Manifest,
    reader: FileReader,
    notes: Notes,
  ): Promise<void> {
    if (requiresToken === false) throw new Inapplicable('the manifest says that its files need no token');
    if (requiresToken === undefined) throw new Troubled('the manifest does not say whether its files need a token');
    if (files.length === 0) throw new Untried('the export has no file');
    for (const [file] of [...groupBy(files, ({ url }) => new URL(url).origin).values()].slice(0, 3)) {
      if (!file) continue;
      const anonymous = await reader.open(file, false);
      anonymous.stream?.destroy();
      const control = isSuccess(anonymous.status) ? anonymous : await reader.open(file);
      control.stream?.destroy();
      judgeAnonymous(anonymous, control, notes, this.exporter);
    }
  }

  private async readAll({ files = [] }: Manifest, reader: FileReader): Promise<void> {
    const { wire, setup } = this.exporter;
    const survey = this.checks.asks(...NEED_SURVEY) ? this.survey : undefined;
    const intake = new Intake({ census: setup.census, survey, base: wire.base, maxBytes: reader.maxBytes });

    const reports: [ListedFile, FileReport | Untried][] = [];
    try {
      for (const file of files) reports.push([file, await this.readOne(file, reader, intake)]);
      await intake.finish();
    } finally {
      await intake.close();
    }
    for (const [file, report] of reports) this.note(file, report);
  }

  private async readOne(file: ListedFile, reader: FileReader, intake: Intake): Promise<FileReport | Untried> {
    try {
      if (file.list === 'output')
        return await reader.readUnparsed(file, (run, facts) => intake.add(run, file.type, facts));
      return await reader.read(file, (records) => {
        if (file.list === 'error') this.errors += errorsIn(records);
      });
    } catch (error) {
      if (error instanceof Untried) return error;
      throw error;
    }
  }

  private note(file: ListedFile, report: FileReport | Untried): void {
    if (report instanceof Untried) {
      this.gaps.push(report.message);
      this.noteAsPartial(file);
      return;
    }

    this.reports.push(report);
    const { lines, trouble, isMissing, badLine } = report;
    if (trouble) this.gaps.push(`of ${labelOf(file)}, ${plural(lines, 'line')} could be read: ${trouble}`);
    if (trouble || isMissing || badLine) this.noteAsPartial(file);
  }

  private noteAsPartial({ list, type }: ListedFile): void {
    if (list === 'output' && type !== undefined)
      this.exporter.setup.census?.cover(type, { trouble: 'only a part of an exported file could be read' });
  }

  private judgeFiles(notes: Notes): void {
    const { reports, gaps } = this;
    for (const { reply, isMissing, fault } of reports
      .filter((each) => each.isMissing || each.fault)
      .slice(0, MOST_FAULTS)) {
      notes.keep(reply, isMissing ? { isThere: false } : { isNdjson: false });
      if (!notes.observation.remark) notes.remark(isMissing ? `It got HTTP ${reply.status}.` : fault);
    }
    if (gaps.length) throw new Troubled(`only a part was read: ${gaps[0]}`);
    const lines = reports.reduce((sum, report) => sum + report.lines, 0);
    if (notes.observation.steps.length) return;
    if (!reports[0] || lines === 0) throw new Untried('the export holds no record');
    notes.keep({ step: { ...reports[0].reply.step, label: 'every file' } }, { isNdjson: true });
    notes.remark(`All of ${plural(lines, 'line')}, in ${plural(reports.length, 'file')}, were read.`);
    notes.remark(
      this.errors > 0 && `The export itself reports ${plural(this.errors, 'error')}, so it may lack records.`,
    );
  }

  private judgeRecords(notes: Notes): void {
    const records = this.exporter.setup.census?.exported;
    const gap =
      this.gaps[0] ??
      (this.reports.some(({ isMissing, badLine }) => isMissing || badLine) &&
        'a file is missing, or has a broken line');
    if (records?.counted) {
      const invalid = records.counted - records.valid;
      notes.observation.records = records;
      notes.keep(this.job.kickOff, { areValid: invalid === 0 });
      notes.remark(
        `${records.valid} of ${plural(records.counted, 'record')} are valid, and ${plural(records.unchecked, 'thing')} went unchecked.`,
      );
      notes.remark(records.findings.slice(0, 3).map(describeFinding).join(' '));
    }
    if (gap) throw new Troubled(`only a part was read: ${gap}`);
    if (!records?.counted) throw new Untried('the export holds no record');
  }
}
