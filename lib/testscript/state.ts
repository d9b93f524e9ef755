import type { Syntax } from '../fhir/document.js';
import { type Element, elements, text } from '../fhir/elements.js';
import { Unmet, Unsupported } from './faults.js';
import { evaluateExpression, evaluatePath } from './paths.js';
import type { Script } from './script.js';

/** A fixture, a request or a response: whatever a `sourceId` can name. */
export interface Message {
  resource?: Element;
  syntax?: Syntax;
  headers: Record<string, string>;
  method?: string;
  url?: string;
  status?: number;
  /** The request that a response answers. */
  request?: Message;
  /** Which server it went to or came from, from 0. */
  destination?: number;
}

/** Where a fixture stands on a server. */
export interface Identity {
  type: string;
  id: string;
  version?: string;
}

/** What a script's steps share while it runs. */
export class ScriptState {
  readonly messages = new Map<string, Message>();
  /** By fixture id, then by destination. */
  readonly stored = new Map<string, Map<number, Identity>>();
  /** Each resource that an operation brought into being, and the fixture that it came from. */
  readonly made: (Identity & { fixture: string; destination: number })[] = [];
  last?: Message;

  constructor(
    readonly script: Script,
    private readonly given: Record<string, string>,
  ) {}

  /** The named message, or else the latest response. */
  source(id: string | undefined): Message {
    const message = id === undefined ? this.last : this.messages.get(id);
    if (message) return message;
    if (id === undefined)
      throw new Unsupported('There is no sourceId, and no earlier operation whose response could be meant.');
    const isDue = JSON.stringify(this.script.resource)
      .match(/"(?:response|request)Id":"[^"]*"/g)
      ?.some((each) => each.endsWith(`:"${id}"`));
    throw isDue
      ? new Unmet(`The operation that should have given ${id} has not run.`)
      : new Unsupported(`The script has no fixture or response named ${id}.`);
  }

  private definition(name: string): Element | undefined {
    return elements(this.script.resource.variable).find((variable) => variable.name === name);
  }

  private variable(name: string): string {
    const given = Object.hasOwn(this.given, name) ? this.given[name] : undefined;
    const definition = this.definition(name);
    if (given !== undefined) return given;
    if (!definition) throw new Unsupported(`The script has no variable ${name}. Give it with --var ${name}=<value>.`);
    const [header, path, expression, fallback] = ['headerField', 'path', 'expression', 'defaultValue'].map((key) =>
      text(definition[key]),
    );
    const id = text(definition.sourceId);
    if (header === undefined && path === undefined && expression === undefined) {
      if (fallback === undefined)
        throw new Unsupported(`The variable ${name} has no value. Give it with --var ${name}=<value>.`);
      return fallback;
    }
    const source = fallback === undefined ? this.source(id) : id === undefined ? this.last : this.messages.get(id);
    const found = header
      ? [source?.headers[header.toLowerCase()]]
      : path
        ? evaluatePath(path, source?.resource)
        : evaluateExpression(expression as string, source?.resource, this.script.release);
    const value = text(found[0]) ?? fallback;
    if (value === undefined) throw new Unmet(`The variable ${name} found no value in ${id ?? 'the last response'}.`);
    return value;
  }

  /** Replaces each `${name}`. */
  fill(template: string, encode: (value: string, at: number) => string = (value) => value): string {
    return template.replace(/\$\{([^}]+)\}/g, (_, name: string, at: number) => encode(this.variable(name), at));
  }

  /** In a fixture, only the names that are variables of the script are replaced. */
  fillResource(resource: Element): Element {
    const isVariable = (name: string): boolean =>
      Object.hasOwn(this.given, name) || this.definition(name) !== undefined;
    return JSON.parse(
      JSON.stringify(resource).replace(/\$\{([^}"]+)\}/g, (whole, name: string) =>
        isVariable(name) ? JSON.stringify(this.variable(name)).slice(1, -1) : whole,
      ),
    );
  }
}

/** What a response says about the resource that it is about. */
export function identityIn({ headers, resource }: Message): Identity | undefined {
  const [, type, id, version] =
    /(?:^|\/)([A-Z][A-Za-z]+)\/([\w.-]+)(?:\/_history\/([\w.-]+))?\/?$/.exec(
      headers.location ?? headers['content-location'] ?? '',
    ) ?? [];
  const subject =
    resource?.resourceType === 'Bundle' && resource.type === 'searchset'
      ? elements(elements(resource.entry)[0]?.resource)[0]
      : resource;
  const versionId = version ?? text(elements(subject?.meta)[0]?.versionId) ?? /"(.+)"/.exec(headers.etag ?? '')?.[1];
  if (type && id) return { type, id, version: versionId };
  const own = subject?.resourceType === 'OperationOutcome' ? undefined : text(subject?.id);
  return own === undefined ? undefined : { type: String(subject?.resourceType), id: own, version: versionId };
}
