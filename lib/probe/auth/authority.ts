import { once } from '../../base/collections.js';
import { AssayError, orFault } from '../../base/errors.js';
import { type Element, text, texts } from '../../fhir/elements.js';
import { type Client, connect } from '../../http/client.js';
import { type HttpReply, type HttpRequest, isSuccess } from '../../http/exchange.js';
import { knownError } from '../../http/launch/arrival.js';
import { waitForTurn } from '../../http/pace.js';
import { Reach } from '../../http/reach.js';
import { LONGEST_WAIT, pause, retryAfter } from '../../http/retries.js';
import { withoutToken } from '../../http/target.js';
import { bodyOf, fetchSmartConfiguration, findEndpoint } from '../../http/token-endpoint.js';
import type { Step } from '../observation.js';
import { DEFAULT_RATE } from '../settings.js';
import type { TrialSetup } from '../trial.js';
import { Troubled, Untried } from '../undecided.js';

/** A target's authorization server. Its replies hold tokens, so only their `step` may be kept. */

export interface Said extends Pick<HttpReply, 'status' | 'headers'> {
  step: Step;
  body: Element;
}

/** Form fields, and perhaps headers. */
export interface Form {
  fields: Record<string, string | undefined>;
  headers?: Record<string, string>;
}

export const TOKEN_ENDPOINT = 'the token endpoint';
/** Stands for the status of an authorization that ended at the redirect URI. */
export const SENT_BACK = 303;
const MOST_WAITS = 4;

export class Authority {
  /** It shows no token of its own accord. */
  readonly client: Client;
  readonly reach: Reach;
  readonly configuration = once(async (): Promise<Element> => {
    const found = await orFault(fetchSmartConfiguration(this.client.send, this.setup.target.location));
    return found instanceof AssayError ? {} : (found ?? {});
  });
  private readonly published = once(async () =>
    orFault(findEndpoint('token', this.client.send, this.setup.target, await this.configuration())),
  );

  constructor(readonly setup: TrialSetup) {
    this.client = connect(withoutToken(setup.target), setup.network);
    this.reach = new Reach(setup.target);
  }

  async advertises(capability: string): Promise<boolean> {
    return texts((await this.configuration()).capabilities).includes(capability);
  }

  async tokenEndpoint(given: string | undefined): Promise<string> {
    const url = given ?? (await this.published());
    if (url instanceof AssayError) throw new Troubled(url.message.replace(/\.$/, ''));
    return url;
  }

  /** By its field in the SMART configuration. */
  async endpoint(field: string): Promise<string> {
    const published = text((await this.configuration())[field]);
    const base = `${this.setup.target.location}/`;
    if (!published || !URL.canParse(published, base)) throw new Untried(`the SMART configuration names no ${field}`);
    const { href } = new URL(published, base);
    const objection = await this.reach.objection(href);
    if (objection) throw new Troubled(`the ${field} ${objection}`);
    return href;
  }

  /** `form` is made anew after a 429, since a server may remember an assertion that it has turned away. */
  post(url: string, label: string, form: () => Promise<Form> | Form): Promise<Said> {
    return this.send(label, async () => {
      const { fields, headers } = await form();
      const given = Object.entries(fields).filter((field): field is [string, string] => field[1] !== undefined);
      const own = { accept: 'application/json', 'content-type': 'application/x-www-form-urlencoded', ...headers };
      return { method: 'POST', url, headers: own, body: new URLSearchParams(given).toString() };
    });
  }

  async send(label: string, make: () => Promise<HttpRequest>): Promise<Said> {
    const { rate = DEFAULT_RATE, signal } = this.setup.settings;
    for (let waits = 0; ; waits++) {
      const request = await make();
      await waitForTurn(request.url, rate, signal);
      const reply = await orFault(
        this.client.send({ ...request, private: true, unmasked: true, once: true, keepsRedirect: true }),
      );
      const step = { method: request.method, url: '', label, status: reply instanceof AssayError ? 0 : reply.status };
      if (reply instanceof AssayError) return { status: 0, headers: {}, body: {}, step };
      const wait = retryAfter(reply.headers['retry-after']) || 1000 * 2 ** waits;
      if (reply.status !== 429 || waits === MOST_WAITS || wait > LONGEST_WAIT)
        return { status: reply.status, headers: reply.headers, body: (await bodyOf(reply)) ?? {}, step };
      await pause(wait, signal);
    }
  }
}

/** Such as "HTTP 400 (invalid_client)". Nothing that the server chose to write is in it. */
export function refusalOf({ status, body: { error } }: Said): string {
  if (status === SENT_BACK) return `a redirect with ${knownError(error) ?? 'an error'}`;
  return status ? `HTTP ${status}${knownError(error) ? ` (${error})` : ''}` : 'no reply';
}

export function tokenIn({ status, body }: Said): string | undefined {
  const token = isSuccess(status) ? text(body.access_token) : undefined;
  return token !== undefined && /^[ -~]+$/.test(token) ? token : undefined;
}

export function isRefusal({ status }: Said): boolean {
  return [400, 401, 403].includes(status);
}
