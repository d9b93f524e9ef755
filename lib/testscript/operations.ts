import { AssayError, orFault } from '../base/errors.js';
import { clip } from '../base/text.js';
import { documentText, readDocument, syntaxOf } from '../fhir/document.js';
import { type Element, text } from '../fhir/elements.js';
import { type HttpRequest, isSuccess, type Send } from '../http/exchange.js';
import { maskUrl } from '../http/mask.js';
import { FHIR_JSON } from '../http/media-types.js';
import { Unsupported } from './faults.js';
import { changesNothing } from './interactions.js';
import { identityIn, type Message } from './message.js';
import { buildRequest } from './requests.js';
import type { ScriptState } from './state.js';

export interface Destination {
  base: string;
  send: Send;
}

/** Carries out a script's operations, on the named servers only. */
export class OperationSender {
  constructor(
    private readonly state: ScriptState,
    private readonly destinations: Destination[],
    private readonly options: { allowWrites?: boolean; keepBodies?: boolean },
  ) {}

  private async exchange(request: HttpRequest, preferred: number, isCleanUp = false): Promise<Message> {
    const url = URL.canParse(request.url) ? new URL(request.url).href : '';
    const isUnder = ({ base }: Destination): boolean =>
      url.startsWith(base) && /^(?:[/?]|$)/.test(url.slice(base.length));
    const destination = [preferred, ...this.destinations.keys()].find((index) =>
      isUnder(this.destinations[index] as Destination),
    );
    if (destination === undefined)
      throw new Unsupported(
        'network',
        'The operation leads outside the servers named by --server, so it was not sent.',
      );
    const isWrite = !changesNothing({ ...request, url });
    if (isWrite && !this.options.allowWrites)
      throw new Unsupported('writes', 'The operation may change data, which needs --allow-writes.');
    const reply = await orFault(
      (this.destinations[destination] as Destination).send({
        ...request,
        url,
        private: true,
        keepsRedirect: true,
        uninterruptible: isWrite || isCleanUp,
      }),
    );
    if (reply instanceof AssayError) throw new Unsupported('network', reply.message);
    const content = documentText(reply.body);
    const resource = await orFault(readDocument(reply.body, 'The reply', this.state.release));
    return {
      status: reply.status,
      headers: reply.headers,
      resource: resource instanceof AssayError ? undefined : resource,
      content,
      syntax: syntaxOf(content),
      destination,
    };
  }

  /** Gives the status, and a line that tells the exchange. */
  async perform(operation: Element, isCleanUp = false): Promise<{ status: number; message: string }> {
    const { state } = this;
    const index = Number(operation.destination ?? 1) - 1;
    const base = this.destinations[index]?.base;
    if (base === undefined)
      throw new Unsupported('destination', `The script needs a destination ${index + 1}. Give one --server for each.`);
    const { request, resource } = buildRequest(operation, state, base, index);
    const sourceId = text(operation.sourceId);
    const isStoring =
      sourceId !== undefined &&
      (request.method === 'PUT' || (request.method === 'POST' && /^[^?]*\/[A-Z]\w+\/?(?:\?|$)/.test(request.url)));
    if (isStoring && !state.stored.has(sourceId)) state.stored.set(sourceId, new Map());
    const sent: Message = {
      method: request.method,
      url: request.url,
      headers: request.headers ?? {},
      resource,
      content: request.body,
      destination: index,
      hasOrigin: operation.origin !== undefined,
    };
    const response = { ...(await this.exchange(request, index, isCleanUp)), request: sent };
    const status = response.status as number;

    state.last = response;
    for (const [id, message] of [
      [operation.requestId, sent],
      [operation.responseId, response],
    ] as const)
      if (text(id)) state.messages.set(text(id) as string, message);
    const identity =
      identityIn(response) ??
      (request.method === 'PUT' ? identityIn({ headers: { location: request.url } }) : undefined);
    if (isStoring && isSuccess(status) && identity) {
      state.stored.get(sourceId)?.set(index, identity);
      // A 200 to an update or a conditional create is about a resource that was there before.
      const isNew = status === 201 || (request.method === 'POST' && !request.headers?.['if-none-exist']);
      if (isNew) state.made.push({ ...identity, fixture: sourceId, destination: index });
    }

    const { keepBodies } = this.options;
    const { base: used } = this.destinations[response.destination ?? index] as Destination;
    const body = keepBodies && response.resource ? ` ${clip(JSON.stringify(response.resource), 20_000)}` : '';
    return {
      status,
      message: `${request.method} ${keepBodies ? request.url : maskUrl(used, request.url)} got HTTP ${status}.${body}`,
    };
  }

  validate(resource: Element, profile: string, destination: number): Promise<Message> {
    const url = `${this.destinations[destination]?.base}/${encodeURIComponent(String(resource.resourceType))}/$validate?profile=${encodeURIComponent(profile)}`;
    return this.exchange(
      {
        method: 'POST',
        url,
        headers: { accept: FHIR_JSON, 'content-type': FHIR_JSON },
        body: JSON.stringify(resource),
        repeatable: true,
      },
      destination,
    );
  }
}
