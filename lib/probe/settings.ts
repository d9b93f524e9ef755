import { asArray } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import { splitList } from '../base/text.js';
import type { NetworkOptions } from '../http/connection.js';
import type { SearchParameterDefinition } from '../search/definitions.js';

export const PROBE_MODES = ['read', 'write', 'data', 'export', 'auth', 'all'] as const;
const ALL = ['data', 'export', 'auth'];
export type ProbeMode = (typeof PROBE_MODES)[number];

/** The modes that were named, in one spelling. Each of the others implies `read`, which is then left out. */
export function probeDepth(given: string | readonly string[]): ProbeMode[] {
  const named = asArray(given as string | string[]).flatMap(splitList);
  const unknown = named.find((mode) => !PROBE_MODES.includes(mode as ProbeMode));
  if (unknown !== undefined || named.length === 0)
    throw new AssayError(`"${unknown ?? ''}" is not a probe. Choose from ${PROBE_MODES.join(', ')}.`);
  const meant = named.flatMap((mode) => (mode === 'all' ? ALL : mode));
  const deeper = PROBE_MODES.filter((mode) => mode !== 'read' && meant.includes(mode));
  return deeper.length ? deeper : ['read'];
}

export interface ProbeOptions {
  /**
   * `read` changes nothing on the server. `write` also makes, changes and removes test data of its own.
   * `data` adds a guide's finer search rules, and holds the server's records to its profiles.
   * `export` and `auth` try Bulk Data and the authorization server. `all` is those three, and never `write`.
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
  /** Seconds for one export, from kick-off to its last file. Default 1,800. */
  exportTimeout?: number;
  /** Allow the exports at the system and patient levels, which hold everyone. */
  exportEveryone?: boolean;
  /** What an export or a login is waiting for. */
  onStatus?(target: string, status: string): void;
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

export const EXPORT_LEVELS = ['group', 'patient', 'system'] as const;
export type ExportLevel = (typeof EXPORT_LEVELS)[number];

/** What the suites tell about how to export. */
export interface ExportTerms {
  version: number;
  /** The levels that they name, the narrowest first; or all, if they name none. */
  levels: ExportLevel[];
  /** Of those, the ones that the user's own requirements name. */
  ownLevels: ExportLevel[];
}

export interface ProbeSettings extends ProbeOptions, Pick<NetworkOptions, 'signal' | 'timeout' | 'onWait'> {
  target: string;
  patients: string[];
  samples?: Record<string, string[]>;
  searches: RequiredSearches;
  /** Its token is a patient's or a user's, and so may not see all that exists. */
  isPersonal?: boolean;
  /** Is tried on a reply before the usual reader. */
  readReply?(text: string): Record<string, unknown> | undefined;
}

/** Requests a second, to one origin. */
export const DEFAULT_RATE = 20;
