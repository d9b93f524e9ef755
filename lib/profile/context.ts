import type { Library } from './definitions/library.js';
import type { Rule } from './definitions/rule.js';
import type { Findings } from './findings.js';
import type { Node } from './node.js';
import type { Planner } from './plan.js';
import type { Layout } from './syntax/layout.js';
import type { Terminology } from './terminology/terminology.js';

/** Yes, no, or undefined for what cannot be told. */
export type Maybe = boolean | undefined;

export function anyHolds(parts: Maybe[]): Maybe {
  return parts.includes(true) || (parts.includes(undefined) ? undefined : false);
}

export function allHold(parts: Maybe[]): Maybe {
  return !parts.includes(false) && (parts.includes(undefined) ? undefined : true);
}

/** What the checks of one resource share. */
export interface Context {
  library: Library;
  planner: Planner;
  terminology: Terminology;
  findings: Findings;
  /** The numbers that were written oddly. */
  numbers?: Layout;
  /** An unknown code is only a warning, where a later edition of its system may have added it. */
  allowsLaterCodes: boolean;
  /** This walk only asks whether a node meets a profile. What holds for any resource has been reported already. */
  isTrial: boolean;
  /** Whether a node meets a rule, such as the root of a profile. */
  conforms(node: Node, rule: Rule): Maybe;
  /** Worked out once for each Bundle or resource. */
  memo<T>(owner: object, name: string, make: () => T): T;
}

/** A number as it was written. */
export function writtenNumber({ numbers }: Context, { value, parent, slot, index }: Node): string {
  const holder = parent?.value as Record<string, object>;
  const place =
    index === undefined
      ? numbers?.get(holder)?.get(slot?.key ?? '')
      : numbers?.get(holder[slot?.key ?? ''] as object)?.get(index);
  return place?.text ?? String(value);
}
