import { AssayError } from '../base/errors.js';
import { readBytes } from '../base/files.js';
import type { Question } from '../feature/question.js';
import { connect } from '../http/client.js';
import type { NetworkOptions } from '../http/connection.js';
import { hasCredentials } from '../http/credentials.js';
import { type HttpReply, isSuccess, type Send } from '../http/exchange.js';
import { isUrl, type Target } from '../http/target.js';
import type { ScriptOptions, ScriptServer } from '../testscript/engine.js';
import { ScriptWitness } from '../testscript/witness.js';
import { ConnectionWitness } from '../witness/connection.js';
import { FeatureQueryWitness } from '../witness/feature-query/witness.js';
import { FrameworkWitness } from '../witness/framework/witness.js';
import { type Documents, documentsInFile, documentsOnServer } from '../witness/metadata/documents.js';
import { MetadataWitness } from '../witness/metadata/witness.js';
import type { ProbeOptions, SearchGuidance } from '../witness/probe/settings.js';
import { ProbeWitness } from '../witness/probe/witness.js';
import type { Note, Observe, Server, Witness } from '../witness/witness.js';
import { type Case, Inquiry } from './inquiry.js';
import type { TargetResults } from './results.js';

/** All of a run's contact with one target. Evidence records it, and replays it, by standing in for this. */
export interface Channel {
  send: Send;
  readFile(): Buffer;
  observe: Observe;
  /** Why the target could no longer be asked all that it should be, if that came about. */
  halted?(): string | undefined;
  close(): Promise<void>;
}

export function openChannel(target: Target, options: NetworkOptions): Channel {
  const readFile = (): Buffer => readBytes(target.location, options.maxBytes);
  const observe: Observe = (_, work) => work();
  if (isUrl(target.location)) return { ...connect(target, options), readFile, observe };
  return {
    readFile,
    observe,
    send: () => Promise.reject(new AssayError(`${target.location} is a file, not a server.`)),
    close: async () => {},
  };
}

/** A target's documents, and the server that publishes them unless it is a file. */
export function documentsOf(
  target: Target,
  channel: Channel,
  fhirVersion: string | undefined,
  note: Note,
): { server?: Server; documents: Documents } {
  if (!isUrl(target.location)) return { documents: documentsInFile(target.location, channel.readFile) };
  const server = {
    base: target.location,
    send: channel.send,
    hasCredentials: hasCredentials(target),
    hasCertificate: target.tls?.cert !== undefined,
    fhirVersion,
  };
  return { server, documents: documentsOnServer(server, note) };
}

export interface HearingOptions extends NetworkOptions {
  /** Ask every witness, and show where they disagree. */
  crossCheck?: boolean;
  /** The FHIR version to ask for; the default is the suite's. */
  fhirVersion?: string;
  /** Send the likely ways of asking `$feature-query` at once, to save round trips in a long run. */
  eager?: boolean;
  /** Read the statement even where no question needs it. */
  alwaysReadStatement?: boolean;
  probe?: ProbeOptions;
  guidance?: SearchGuidance;
  /** For the TestScripts that suites require. */
  scripts?: ScriptOptions;
}

/** The witnesses of one target, and what they have said. */
export class Hearing {
  readonly inquiry: Inquiry;
  readonly metadata: MetadataWitness;
  private readonly featureQuery?: FeatureQueryWitness;
  private readonly probes?: ProbeWitness;
  private preconditions?: Hearing;
  private readonly notes = new Set<string>();

  constructor(
    private readonly target: Target,
    private readonly channel: Channel,
    private readonly options: HearingOptions,
  ) {
    const note = (remark: string): void => void this.notes.add(remark);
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
    const { probe, signal, guidance = { definitions: {}, combinations: {} } } = options;
    if (server && probe && (probe.only?.includes(target.name) ?? true)) {
      const settings = {
        ...probe,
        signal,
        guidance,
        target: target.name,
        patient: target.patient,
        samples: target.samples,
      };
      this.probes = new ProbeWitness(server, this.metadata, settings, channel.observe, note);
    }
    const witnesses: (Witness | undefined)[] = [
      new ScriptWitness(
        server && this.scriptServer(),
        { ...options.scripts, signal, maxBytes: options.maxBytes },
        channel.observe,
      ),
      this.probes,
      this.featureQuery,
      new FrameworkWitness(live, this.metadata),
      new ConnectionWitness(target.location, () => lastSuccess),
      this.metadata,
    ];
    this.inquiry = new Inquiry(
      witnesses.filter((witness) => witness !== undefined),
      options.crossCheck === true || this.probes !== undefined,
    );
  }

  /** The target as a TestScript sees it. A script's preconditions go by what the server declares. */
  scriptServer(): ScriptServer {
    const lacks = async (questions: Question[]): Promise<Question[]> => {
      // A hearing of its own, off the record: evidence replays a script from its steps, without these requests.
      const send: Send = (request) => this.channel.send({ ...request, private: true });
      this.preconditions ??= new Hearing(this.target, { ...this.channel, send }, {});
      const { inquiry } = this.preconditions;
      const error = await this.preconditions.hear(questions.map((check) => ({ check })));
      if (error !== undefined) throw new AssayError(error);
      return questions.filter((question) => inquiry.answer(question).answer === 'no');
    };

    return { base: this.target.location, send: this.channel.send, lacks };
  }

  /** Hears the cases. Gives the cause if that leaves the target with nothing to be judged by. */
  async hear(cases: Case[]): Promise<string | undefined> {
    await this.inquiry.hear(cases);
    const isBlank = !this.inquiry.hasAnyAnswer && !this.metadata.readAnything;
    const statement =
      isBlank || this.options.alwaysReadStatement ? await this.metadata.statement() : this.metadata.loaded;
    if (!(statement instanceof AssayError)) return undefined;
    if (isBlank) return this.channel.halted?.() ?? statement.message;
    this.notes.add(`What only the statement could tell is unknown. ${statement.message}`);
    return undefined;
  }

  /** What is known of the target apart from its verdicts. */
  describe(): Omit<TargetResults, 'outcome' | 'results'> {
    const { loaded } = this.metadata;
    const statement = loaded instanceof AssayError ? undefined : loaded?.statement;
    const dialect = this.featureQuery?.dialect;
    const halted = this.channel.halted?.();
    const problems = [...(halted ? [halted] : []), ...(this.probes?.problems ?? [])];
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
