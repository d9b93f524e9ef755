import { asArray } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import { splitList } from '../base/text.js';
import type { NetworkOptions } from '../http/connection.js';
import type { SearchParameterDefinition } from '../search/definitions.js';

export const PROBE_MODES = ['read', 'write', 'data'] as const;
export type ProbeMode = (typeof PROBE_MODES)[number];

/** The modes that were named, in one spelling. Each of the others implies `read`, which is then left out. */
export function probeDepth(given: string | readonly string[]): ProbeMode[] {
  const named = asArray(given as string | string[]).flatMap(splitList);
  const unknown = named.find((mode) => !PROBE_MODES.includes(mode as ProbeMode));
  if (unknown !== undefined || named.length === 0)
    throw new AssayError(`"${unknown ?? ''}" is not a probe. Choose from ${PROBE_MODES.join(', ')}.`);
  const deeper = PROBE_MODES.filter((mode) => mode !== 'read' && named.includes(mode));
  return deeper.length ? deeper : ['read'];
}

export interface ProbeOptions {
  /**
   * `read` changes nothing on the server. `write` also makes, changes and removes test data of its own.
   * `data` adds a guide's finer search rules, and holds the server's records to its profiles.
   */
  mode: ProbeMode | ProbeMode[];
  /** The most requests to one target. Default 3,000. */
  budget?: number;
  /** Requests a second to one origin. Default 20. */
  rate?: number;
  /** Create even where delete is not declared. */
  allowLeftovers?: boolean;
  /** Keep whole URLs and bodies. For synthetic data only. */
  keepBodies?: boolean;
  /** Name the records that have a fault. */
  keepIds?: boolean;
  /** The targets to probe, by name. Default all. */
  only?: string[];
  /** `secondsLeft` is an estimate, from when there is something to go by. */
  onProgress?(target: string, done: number, total: number, secondsLeft?: number): void;
}

/** What the suites tell about how to search. */
export interface RequiredSearches {
  definitions: Record<string, SearchParameterDefinition>;
  /** By type: the sets of parameters that are required together, the most binding first. */
  combinations: Record<string, string[][]>;
}

export interface ProbeSettings extends ProbeOptions, Pick<NetworkOptions, 'signal' | 'timeout' | 'onWait'> {
  target: string;
  patients: string[];
  samples?: Record<string, string[]>;
  searches: RequiredSearches;
  /** Its token is a patient's or a user's, and so may not see all that exists. */
  isPersonal?: boolean;
}
