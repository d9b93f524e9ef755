import type { Scalar } from '../fhir/elements.js';
import type { ValueType } from './catalogue.js';
import { type Context, formatContext } from './context.js';

/** One thing to ask about a server. Plain data, so that a resolved suite can be stored. */
export interface Question {
  /** The expression in its normal spelling. It identifies the question. */
  text: string;
  feature: string;
  context?: Context;
  value?: Scalar;
  /** The server's value must be this version or number, or a later one. */
  atLeast?: boolean;
  /** With no value and no context: something must be offered in every context, and not just in one. */
  everywhere?: boolean;
  /** For a custom feature, from its FeatureDefinition. */
  valueType?: ValueType;
  /** For a custom feature: FHIRPath that gives its value from a statement that does not declare it. */
  fallback?: string;
  /** For `testscript`: the script's full path. */
  script?: string;
  /** During a run, for a question about a profile: the suite whose packages define it. */
  suite?: string;
}

/** Two suites may mean different editions by the same name of a profile. */
export function keyOf({ text, suite }: Question): string {
  return suite === undefined ? text : `${suite}\n${text}`;
}

export function makeQuestion(parts: Omit<Question, 'text'>): Question {
  const { feature, context, value, atLeast } = parts;
  const place = context ? `@${formatContext(context)}` : '';
  return { ...parts, text: `${feature}${place}${value === undefined ? '' : `(${atLeast ? '>=' : ''}${value})`}` };
}
