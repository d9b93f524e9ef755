import { basename } from 'node:path';
import { AssayError } from '../base/errors.js';
import { escapeEntities } from '../base/text.js';
import type { Release } from '../fhir/releases.js';
import { ruleOf } from './extensions.js';
import { Unmet, Unsupported } from './faults.js';
import type { ScriptFile } from './files.js';
import { type Identity, type Message, readBody } from './message.js';
import { assertsOf, operationsOf, type Script } from './script.js';
import { Placeholders } from './values/placeholders.js';
import { type Sources, Variables } from './values/variables.js';

/** What a script's steps share while it runs. */
export class ScriptState implements Sources {
  readonly messages = new Map<string, Message>();
  /** Why each of these fixtures and responses is not there, through no fault of the server. */
  readonly absent = new Map<string, Unsupported>();
  readonly ruleOutputs = new Map<string, string>();
  /** By fixture id, then by destination. */
  readonly stored = new Map<string, Map<number, Identity>>();
  /** Each resource that an operation brought into being, and the fixture that it came from. */
  readonly made: (Identity & { fixture: string; destination: number })[] = [];
  readonly variables: Variables;
  readonly isDry: boolean;
  release: Release;
  /** The latest response, or why the latest operation has none. */
  last?: Message | Error;

  constructor(
    readonly script: Script,
    { variables = {}, seed, isDry = false }: { variables?: Record<string, string>; seed: string; isDry?: boolean },
  ) {
    this.release = script.release;
    this.isDry = isDry;
    const scope = [basename(script.path), script.id, JSON.stringify(variables)].join('\n');
    this.variables = new Variables(this, variables, new Placeholders(seed, scope));
    for (const { name, outputs } of assertsOf(script).flatMap((assert) => ruleOf(assert, script) ?? []))
      for (const output of outputs) this.ruleOutputs.set(output, name);
  }

  addFixture(id: string, { content, origin }: ScriptFile): void {
    const bare = content.startsWith('<') ? content.replace(/<!--.*?-->/gs, '') : content;
    const body = readBody(this.variables.fix(bare), origin, this.release);
    if (body instanceof AssayError) throw new Unsupported('fixture', body.message);
    if (body.syntax !== 'json' && body.syntax !== 'xml')
      throw new Unsupported('fixture', `${origin} is not JSON or XML. Check its source.`);
    this.messages.set(id, { ...body, headers: {}, isFixture: true });
  }

  /** The named message, or else the latest response. A fixture still has its variables. */
  source(id: string | undefined): Message {
    const message = id === undefined ? this.last : (this.messages.get(id) ?? this.absent.get(id));
    if (message instanceof Error) throw message;
    if (message) return message;
    if (id === undefined)
      throw new Unsupported('script', 'There is no sourceId, and no earlier operation whose response could be meant.');
    if (this.ruleOutputs.has(id))
      throw new Unsupported('rule', `${id} comes from the rule ${this.ruleOutputs.get(id)}.`);
    if (operationsOf(this.script).some(({ requestId, responseId }) => requestId === id || responseId === id))
      throw new Unmet(`The operation that should have given ${id} has not run.`);
    throw new Unsupported('script', `The script has no fixture or response named ${id}.`);
  }

  /** As `source`, with a fixture's variables filled in. */
  filled(id: string | undefined): Message {
    const message = this.source(id);
    if (!message.isFixture || !message.content?.includes('${')) return message;
    const encode = message.syntax === 'xml' ? escapeEntities : (value: string) => JSON.stringify(value).slice(1, -1);
    const body = readBody(this.variables.fill(message.content, encode), 'It', this.release);
    if (body instanceof AssayError)
      throw new Unsupported('fixture', `The fixture ${id} does not parse once it is filled in.`);
    return { ...message, ...body };
  }
}
