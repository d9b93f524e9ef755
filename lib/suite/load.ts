import { builtInNames, precompiled } from './built-in.js';
import type { ImportOptions } from './guide/import.js';
import type { OpenOptions } from './guide/open.js';
import type { Suite } from './model.js';
import { type Selection, select } from './select.js';

export interface LoadOptions extends ImportOptions, OpenOptions {}

/** Loads a built-in suite, a suite file, a guide's CapabilityStatement, a FHIR package or `name#version`. */
export async function loadSuite(reference: string, options: LoadOptions = {}): Promise<Suite> {
  const ready = builtInNames().includes(reference) && !options.unmarked && precompiled(reference);
  return ready || (await import('./resolve.js')).resolveSuite(reference, options);
}

/** Loads those that are references, one after another since they may share a package, and narrows them all. */
export async function loadSuites(given: (string | Suite)[], options: LoadOptions & Selection): Promise<Suite[]> {
  const suites: Suite[] = [];
  for (const each of given) suites.push(typeof each === 'string' ? await loadSuite(each, options) : each);
  return select(suites, options);
}
