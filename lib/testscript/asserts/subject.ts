import type { Element } from '../../fhir/elements.js';
import type { Message } from '../message.js';
import type { ScriptState } from '../state.js';

/** One assert, and the exchange that it is about. */
export interface Subject {
  assert: Element;
  field(name: string): string | undefined;
  /** The assert's `value`, filled in. */
  value(): string[] | undefined;
  state: ScriptState;
  /** The side that `direction` names. */
  message: Message;
  request: Message;
  response: Message;
}

export interface Checked {
  holds: boolean;
  message: string;
}
