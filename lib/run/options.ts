import type { NetworkOptions } from '../http/connection.js';
import type { ProbeOptions } from '../probe/settings.js';
import type { ScriptOptions } from '../testscript/options.js';

/** The options that a caller may set. The package's published types are made from these, so they name nothing internal. */

export interface AskingOptions extends NetworkOptions {
  /** Ask every witness, and show where they disagree. */
  crossCheck?: boolean;
  /** The FHIR version to ask for; the default is the suite's. */
  fhirVersion?: string;
  probe?: ProbeOptions;
  /** For the TestScripts that suites require. */
  scripts?: ScriptOptions;
}

export interface FleetOptions {
  /** Targets judged side by side. Default 16. */
  concurrency?: number;
  /** Of those, how many may share an origin. Default 6. */
  perOrigin?: number;
}

/** How many targets are asked at once: in all, and on one origin. */
export function sideBySide({ concurrency = 16, perOrigin = 6 }: FleetOptions): { total: number; perKey: number } {
  return { total: concurrency, perKey: perOrigin };
}
