import type { Question } from '../feature/question.js';
import type { NetworkOptions } from '../http/connection.js';
import type { Target } from '../http/target.js';
import type { Census } from './data/census.js';
import type { Observation, Step } from './observation.js';
import type { ExportTerms, ProbeSettings } from './settings.js';
import { Troubled, Untried } from './undecided.js';

/** What the probes of exports and of authorization share. They need the target's credentials, so they open their own connections. */

export interface TrialSetup {
  target: Target;
  questions: Question[];
  settings: ProbeSettings;
  network: NetworkOptions;
  terms: ExportTerms;
  census?: Census;
  /** An export has shown that the backend client's token works. */
  hasExported?: boolean;
}

/** Free of secrets and patient data, so that it can be stored. */
export interface TrialRecord {
  /** By `nameOf`. */
  observations: Record<string, Observation>;
  problems: string[];
  /** The credentials were seen to work. */
  hasWorked?: boolean;
  halted?: string;
  interrupted?: boolean;
}

/** `export.cancel`, or `export.level(group)`. */
export function nameOf({ feature, value }: Question): string {
  return typeof value === 'string' ? `${feature}(${value})` : feature;
}

export class Inapplicable extends Untried {}

/** The observation of one check, while it is being made. */
export class Notes {
  readonly observation: Observation = { steps: [] };

  keep({ step }: { step: Step }, facts?: Step['facts']): void {
    this.observation.steps.push({ ...step, facts });
  }

  remark(sentence: string | false | undefined): void {
    if (sentence) this.observation.remark = [this.observation.remark, sentence].filter(Boolean).join(' ');
  }

  /** An error that is a bug, or an interruption, is thrown on. */
  stop(error: unknown): void {
    if (!(error instanceof Untried)) throw error;
    this.observation.stopped ??= error.message;
    this.observation.troubled ||= error instanceof Troubled || undefined;
    this.observation.inapplicable = error instanceof Inapplicable || undefined;
  }
}

/** The checks of one target. Only those that are asked for are made. */
export class Checks {
  private readonly notes: Map<string, Notes>;

  constructor(questions: Question[]) {
    this.notes = new Map(questions.map((question) => [nameOf(question), new Notes()]));
  }

  asks(...names: string[]): boolean {
    return [...this.notes.keys()].some((asked) => names.some((name) => asked === name || asked.startsWith(`${name}(`)));
  }

  /** What is noted for a check that was not asked for is dropped. */
  of(name: string): Notes {
    return this.notes.get(name) ?? new Notes();
  }

  async make(name: string, work: (notes: Notes) => Promise<void> | void): Promise<void> {
    const notes = this.notes.get(name);
    try {
      if (notes) await work(notes);
    } catch (error) {
      notes?.stop(error);
    }
  }

  /** Those of which nothing was noted were not reached, for this cause. */
  finish(cause: Untried): Record<string, Observation> {
    for (const notes of this.notes.values())
      if (notes.observation.steps.length === 0 && notes.observation.stopped === undefined) notes.stop(cause);
    return Object.fromEntries([...this.notes].map(([name, { observation }]) => [name, observation]));
  }
}
