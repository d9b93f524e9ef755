import { asArray } from '../base/collections.js';
import { AssayError, attempt } from '../base/errors.js';
import { parseExpression } from '../feature/expression.js';
import type { Question } from '../feature/question.js';

import { type HttpReply, isSuccess, type Send } from '../http/exchange.js';
import { launchedPatient } from '../http/launch/patient.js';
import { isUrl, patientsOf, type Target } from '../http/target.js';
import { isPersonal } from '../http/token-level.js';
import type { RecordSettings } from '../probe/data/census.js';
import {
  type ExportTerms,
  type ProbeOptions,
  type ProbeSettings,
  probeDepth,
  type RequiredSearches,
} from '../probe/settings.js';
import type { TrialSetup } from '../probe/trial.js';
import type { ScriptServer } from '../testscript/session.js';
import { ConnectionWitness } from '../witness/connection.js';
import { FeatureQueryWitness } from '../witness/feature-query/witness.js';
import { FrameworkWitness } from '../witness/framework/witness.js';
import { MetadataWitness } from '../witness/metadata/witness.js';
import { ProbeWitness } from '../witness/probe.js';
import { RecordsWitness } from '../witness/records.js';
import { ScriptWitness } from '../witness/testscript.js';
import { TrialWitness } from '../witness/trial.js';
import type { Witness } from '../witness/witness.js';
import { type Case, TargetAnswers } from './answers.js';
import { type Channel, documentsOf } from './channel.js';
import { exportTerms } from './export-terms.js';
import { isProbed } from './needs.js';
import type { AskingOptions } from './options.js';
import type { TargetResults } from './results.js';

export interface WitnessOptions extends AskingOptions {
  /** Send the likely ways of asking `$feature-query` at once, to save round trips in a long run. */
  eager?: boolean;
  /** Read the statement even where no question needs it. */
  alwaysReadStatement?: boolean;
  searches?: RequiredSearches;
  records?: RecordSettings;
  exportTerms?: ExportTerms;
}

function probeSettings(target: Target, probe: ProbeOptions, options: WitnessOptions): ProbeSettings {
  const { signal, timeout, onWait, searches = { definitions: {}, combinations: {} } } = options;
  const { name, samples, auth } = target;
  return {
    ...probe,
    signal,
    timeout,
    onWait,
    searches,
    samples,
    target: name,
    patients: patientsOf(target),
    isPersonal: isPersonal(auth),
  };
}

/** The witnesses of one target, and what they have said. */
export class TargetWitnesses {
  readonly answers: TargetAnswers;
  readonly metadata: MetadataWitness;
  private readonly featureQuery?: FeatureQueryWitness;
  private readonly probes?: ProbeWitness;
  private readonly records: RecordsWitness;
  private readonly trials: TrialWitness[];
  private readonly notes = new Set<string>();
  private readonly settings?: ProbeSettings;

  constructor(
    private readonly target: Target,
    private readonly channel: Channel,
    private readonly options: WitnessOptions,
  ) {
    const note = (remark: string): void => this.note(remark);
    let lastSuccess: HttpReply | undefined;
    const send: Send = async (request) => {
      const reply = await channel.send(request);
      if (!request.private && isSuccess(reply.status)) lastSuccess = reply;
      return reply;
    };
    const { server, documents } = documentsOf(target, { ...channel, send }, options.fhirVersion, note);
    this.metadata = new MetadataWitness(documents, note);
    this.featureQuery = server && new FeatureQueryWitness(server, note, options.eager);
    const live = server && this.featureQuery && { server, featureQuery: this.featureQuery };
    const { probe, signal } = options;
    const settings = probe && isProbed(target, probe) ? probeSettings(target, probe, options) : undefined;
    this.settings = settings;
    const sources = {
      ...options,
      files: asArray(target.data),
      home: target.location,
      isProbed: settings !== undefined,
    };
    this.records = new RecordsWitness(sources, channel.observe, note);
    this.probes =
      server && settings && new ProbeWitness(server, this.metadata, settings, channel.observe, note, this.records);
    this.trials = (['export', 'auth'] as const).map((kind) => {
      const isOn = settings && probeDepth(settings.mode).includes(kind);
      return new TrialWitness(
        kind,
        target.location,
        isOn ? (all) => this.setUpTrial(settings, all) : undefined,
        channel.observe,
      );
    });
    const witnesses: (Witness | undefined)[] = [
      new ScriptWitness(
        server && this.scriptServer(),
        { fhirVersion: options.fhirVersion, ...options.scripts, signal, maxBytes: options.maxBytes },
        channel.observe,
      ),
      this.probes,
      ...this.trials,
      this.records,
      this.featureQuery,
      new FrameworkWitness(live, this.metadata),
      new ConnectionWitness(target.location, () => lastSuccess),
      this.metadata,
    ];
    this.answers = new TargetAnswers(
      witnesses.filter((witness) => witness !== undefined),
      options.crossCheck === true || this.probes !== undefined,
    );
  }

  private async setUpTrial(settings: ProbeSettings, all: Question[]): Promise<Omit<TrialSetup, 'questions'>> {
    const { target, options } = this;
    const terms =
      options.exportTerms ??
      exportTerms([{ requirements: all.map((check) => ({ id: check.text, expectation: 'SHALL', check })) }]);
    const hasExported = this.trials[0]?.record?.hasWorked;
    return { target, settings, network: options, terms, hasExported, census: await this.records.censusFor(all) };
  }

  /** A client that may only export is not expected to read. */
  private get halted(): string | undefined {
    const records = this.trials.flatMap(({ record }) => record ?? []);
    const isExcused = this.probes?.wasShutOut && !this.target.backendAuth && records.some(({ hasWorked }) => hasWorked);
    return (
      this.channel.halted?.() ??
      (isExcused ? undefined : this.probes?.halted) ??
      records.find(({ halted }) => halted)?.halted
    );
  }

  note(remark: string): void {
    this.notes.add(remark);
  }

  /** The target as a TestScript sees it. A script's preconditions go by what the server declares. */
  scriptServer(): ScriptServer {
    const lacks = async (expressions: string[]): Promise<string[]> => {
      const questions = expressions.flatMap((expression) => {
        const question = attempt(() => parseExpression(expression));
        return question instanceof AssayError ? [] : question;
      });
      const declared = new TargetAnswers([this.featureQuery ?? [], this.metadata].flat(), false);
      await declared.ask(questions.map((check) => ({ check })));
      if (!declared.hasAnyAnswer && this.metadata.loaded instanceof AssayError) throw this.metadata.loaded;
      return questions.filter((question) => declared.answer(question).answer === 'no').map(({ text }) => text);
    };
    const fhirVersion = async (): Promise<string | undefined> => {
      const published = await this.metadata.statement();
      return published instanceof AssayError ? undefined : published.statement.fhirVersion;
    };
    return { base: this.target.location, send: this.channel.send, lacks, fhirVersion };
  }

  /** Puts the cases to the witnesses. Gives the cause if that leaves the target with nothing to be judged by. */
  async ask(cases: Case[]): Promise<string | undefined> {
    const patient = this.settings?.patients.length === 0 && (await launchedPatient(this.target, this.options));
    if (patient) this.settings?.patients.push(patient);
    await this.answers.ask(cases);
    const isBlank = !this.answers.hasAnyAnswer && !this.metadata.readAnything;
    const statement =
      isBlank || this.options.alwaysReadStatement ? await this.metadata.statement() : this.metadata.loaded;
    if (!(statement instanceof AssayError)) return undefined;
    if (isBlank) return this.halted ?? statement.message;
    this.notes.add(`What only the statement could tell is unknown. ${statement.message}`);
    return undefined;
  }

  /** What is known of the target apart from its verdicts. */
  describe(): Omit<TargetResults, 'outcome' | 'results'> {
    const { loaded } = this.metadata;
    const statement = loaded instanceof AssayError ? undefined : loaded?.statement;
    const dialect = this.featureQuery?.dialect;
    const { halted } = this;
    const others = [this.probes, ...this.trials.map(({ record }) => record), this.records].flatMap(
      (each) => each?.problems ?? [],
    );
    const problems = [...asArray(halted), ...others];
    return {
      name: this.target.name,
      location: this.target.location,
      software: statement?.software,
      fhirVersion: statement?.fhirVersion,
      dialect: dialect && `${dialect.name}, by ${dialect.route.method}`,
      insecure: (isUrl(this.target.location) && this.target.tls?.insecure) || undefined,
      notes: this.notes.size ? [...this.notes] : undefined,
      halted,
      problems: problems.length ? problems : undefined,
    };
  }
}
