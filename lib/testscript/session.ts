import { randomBytes } from 'node:crypto';
import { ProfileChecker } from './asserts/profiles.js';
import { FolderIndex } from './files.js';
import type { Destination } from './operations.js';
import type { ScriptOptions } from './options.js';

export interface ScriptServer extends Destination {
  /** Which of these expressions the server answers with no. Rejects where it cannot be asked. */
  lacks(expressions: string[]): Promise<string[]>;
  /** What its statement says, if it can be read. */
  fhirVersion(): Promise<string | undefined>;
}

/** What the scripts of one run share. */
export interface ScriptSession {
  servers: ScriptServer[];
  options: ScriptOptions;
  seed: string;
  index: FolderIndex;
  profiles: ProfileChecker;
  /** The servers are stand-ins, and every step is tried whatever became of those before it. */
  isDry?: boolean;
}

export function openSession(servers: ScriptServer[], options: ScriptOptions): ScriptSession {
  const seed = options.seed ?? randomBytes(6).toString('hex');
  return { servers, options, seed, index: new FolderIndex(), profiles: new ProfileChecker(options) };
}
