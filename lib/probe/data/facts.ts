/** What is kept of a target's records. It is stored as evidence, so it holds no value of theirs, and a field's meaning never changes. */

/** Like errors, in all the records of one profile. */
export interface RecordFinding {
  path: string;
  /** The kind of rule, or an invariant's key. */
  key: string;
  message: string;
  /** The number of records that have it. */
  count: number;
  /** Some of them, as `Type/id`. Only with --keep-ids. */
  ids?: string[];
}

/** What became of a reference. */
export type LinkState =
  | 'inside'
  | 'read'
  | 'found'
  | 'gone'
  | 'wrong-type'
  | 'hidden'
  | 'forbidden'
  | 'failed'
  | 'elsewhere'
  | 'lacking'
  | 'unread';

export interface ElementFacts {
  /** Why it cannot be looked for. */
  fault?: string;
  seen?: boolean;
  /** It lies under an optional parent that no record has. */
  underAbsentParent?: boolean;
  /** Some value may or may not be it, for want of a definition. */
  inDoubt?: boolean;
  /** It is a choice that was seen as another type, or another element will do in its place. */
  needsNoReference?: boolean;
  /** The distinct references in it, by what became of them. */
  links?: Partial<Record<LinkState, number>>;
  /** Some records whose references fail. Only with --keep-ids. */
  ids?: string[];
}

export interface ProfileFacts {
  /** Why it could not be applied. */
  fault?: string;
  /** What makes a record count, unless its type does. */
  recipe?: string;
  counted: number;
  valid: number;
  /** Invalid, but perhaps not meant for it, and so not held against it. */
  setAside: number;
  /** The checks that could not be made on the valid ones. */
  unchecked: number;
  findings: RecordFinding[];
  elements: Record<string, ElementFacts>;
}

/** How far the records of one type could be had. */
export interface Coverage {
  /** Why there were none. */
  cause?: string;
  /** Something went wrong, so that some may be missing. */
  trouble?: string;
  /** Not all were read, by design. */
  bound?: string;
}

export interface RecordFacts {
  /** By `profileKey`. */
  profiles: Record<string, ProfileFacts>;
  types: Record<string, Coverage>;
  /** Such as "MedicationRequest Medication", for each kind of reference that the files hold. */
  refersTo: string[];
  notes: string[];
  problems: string[];
}

export function profileKey(suite: string | undefined, type: string | undefined, profile: string): string {
  return `${profile} on ${type} in ${suite ?? ''}`;
}
