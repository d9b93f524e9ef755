import type { SearchParameterDefinition } from '../../fhir/search-parameters.js';

export interface ProbeOptions {
  /** `read` changes nothing on the server. `write` also makes, changes and removes test data of its own. */
  mode: 'read' | 'write';
  /** The most requests to one target. Default 3,000. */
  budget?: number;
  /** Requests a second to one origin. Default 20. */
  rate?: number;
  /** Create even where delete is not declared. */
  allowLeftovers?: boolean;
  /** Keep whole URLs and bodies. For synthetic data only. */
  keepBodies?: boolean;
  /** The targets to probe, by name. Default all. */
  only?: string[];
  onProgress?(target: string, done: number, total: number): void;
}

/** What the suites tell about how to search. */
export interface SearchGuidance {
  definitions: Record<string, SearchParameterDefinition>;
  /** By type: the sets of parameters that are required together, the most binding first. */
  combinations: Record<string, string[][]>;
}

export interface ProbeSettings extends ProbeOptions {
  target: string;
  patient?: string;
  samples?: Record<string, string[]>;
  guidance: SearchGuidance;
  signal?: AbortSignal;
}
