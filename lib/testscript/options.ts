import type { Signal } from '../http/connection.js';

export interface ScriptOptions {
  allowWrites?: boolean;
  ignoreCapabilities?: boolean;
  keepBodies?: boolean;
  variables?: Record<string, string>;
  /** Folders to find fixtures in, besides the script's own repository. */
  fixtures?: string[];
  /** Gives the same random placeholders in each run. */
  seed?: string;
  /** Profiles for `validateProfileId`: each a `.tgz`, a folder, a definition file, or `name#version`. */
  packages?: string | string[];
  registry?: string;
  packageCache?: string;
  offline?: boolean;
  /** Outranks what the server states. */
  fhirVersion?: string;
  maxBytes?: number;
  signal?: Signal;
}
