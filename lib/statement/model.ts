import type { Context } from '../feature/context.js';
import type { Offered } from '../feature/values.js';
import type { Element } from '../fhir/elements.js';
import type { Release } from '../fhir/releases.js';

/** One thing that a statement lists. */
export interface Declared extends Offered {
  path: string;
  /** The elements whose extensions may give its strength in a guide. */
  marks?: unknown[];
  /** Of an operation or a search parameter. */
  definition?: string;
  /** Of a search combination: the members that may be added. */
  optional?: string[];
}

/** The root, the API's base or one type, with what it lists by feature code. Repeated entries are merged. */
export interface Place {
  path: string;
  readonly listed: Map<string, Declared[]>;
}

export interface Api extends Place {
  types: Map<string, Place>;
  /** What is listed on `Resource` or `DomainResource`. */
  everyType: Place;
  /** A type under which each profile is listed, by its URL without version. */
  typeOfProfile: Map<string, string>;
}

/** A feature given by the feature extension, or by a `feature` element of CapabilityStatement2. */
export interface Declaration extends Declared {
  context?: Context;
}

/** A statement of any version and syntax. */
export interface Statement {
  resource: Element;
  release: Release;
  fhirVersion?: string;
  software?: { name?: string; version?: string };
  subsetted: boolean;
  root: Place;
  server: Api;
  client: Api;
  declarations: Map<string, Declaration[]>;
}

const NONE: readonly Declared[] = [];

export function listedIn(place: Place | undefined, feature: string): readonly Declared[] {
  return place?.listed.get(feature) ?? NONE;
}

/** Such as "HAPI FHIR 8.6"; empty where the statement gives neither. */
export function softwareName(software: Statement['software']): string {
  return [software?.name, software?.version].filter(Boolean).join(' ');
}
