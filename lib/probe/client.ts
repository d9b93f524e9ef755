import { cached } from '../base/collections.js';
import type { Release } from '../fhir/releases.js';
import type { Server } from '../http/server.js';
import { isFhirAnswer, isForbidden, type Reply, statusOf } from './reply.js';
import type { ProbeSettings } from './settings.js';
import { type Request, Transport } from './transport.js';
import { asTrouble, Halted } from './undecided.js';

export interface Sending extends Omit<Request, 'method' | 'url'> {
  /** Whether a 2xx is the reply that is due. By default a GET wants a resource, and other methods anything. */
  isDue?(reply: Reply): boolean;
  /** Whether it may be sent again to confirm an error. By default only a GET or a search is. */
  repeats?: boolean;
  /** It may well stop working, like a paging link, and so cannot serve as a control. */
  isFleeting?: boolean;
}

type Fault = 'silent' | 'denied' | 'broken';

/** An id that no server has. */
export const NOBODY = 'zq7assay1';
const MOST_SILENCES = 10;

const isBare404 = ({ status, resource }: Reply): boolean => status === 404 && resource?.resourceType === undefined;

function faultOf(reply: Reply, isDue: (reply: Reply) => boolean): Fault | undefined {
  if (reply.status === 0) return 'silent';
  if (isForbidden(reply)) return 'denied';
  const isServerError = reply.status >= 500 && reply.status !== 501;
  return isServerError || (reply.ok && !isDue(reply)) ? 'broken' : undefined;
}

/** The probes' only way to the server. By a control request, it tells one thing that fails from a server that has. */
export class ProbeClient {
  private readonly transport: Transport;
  private readonly replies = new Map<string, Promise<Reply>>();
  /** The latest request that worked, and should go on working. */
  private control?: Request;
  private hasWorked = false;
  private firstRefusal?: Reply;
  private silences = 0;
  /** The last reply, if it was a 404 with no FHIR in it. */
  private bare404?: Reply;
  /** How many requests have worked. */
  successes = 0;

  constructor(
    private readonly server: Server,
    settings: ProbeSettings,
    readonly release: Release,
  ) {
    this.transport = new Transport(server, settings, release);
  }

  get base(): string {
    return this.server.base;
  }

  get hasCredentials(): boolean {
    return this.server.hasCredentials || this.server.hasCertificate === true;
  }

  /** A gateway whose server has gone may answer 404 to everything. Tells whether that is how the run ended. */
  async hasVanished(): Promise<boolean> {
    const { bare404, control } = this;
    if (!bare404 || !control || this.transport.halted) return false;
    if (!isBare404(await this.transport.send({ ...control, cleansUp: true }))) return false;
    this.transport.halt(
      'The server stopped answering: a control request got HTTP 404.',
      bare404.step,
      'Check that it is up, and run again.',
    );
    return true;
  }

  /** Requests were refused from the start, and nothing else went wrong. */
  get wasShutOut(): boolean {
    return !this.hasWorked && this.firstRefusal !== undefined && !this.transport.halted;
  }

  /** Asked at the end: why the target could not be probed in full, if it could not. */
  halted(): string | undefined {
    if (!this.hasWorked && this.firstRefusal) {
      const remedy = this.server.hasCredentials ? 'Check the credentials.' : 'Give credentials.';
      this.transport.halt(
        `The server let no probe in (${statusOf(this.firstRefusal)}).`,
        this.firstRefusal.step,
        remedy,
      );
    }
    return this.transport.halted;
  }

  /** For what does not change during a run. It is asked for once. */
  get(path: string, sending: Sending = {}): Promise<Reply> {
    return cached(this.replies, JSON.stringify([path, sending.headers]), () => this.send('GET', path, sending));
  }

  async send(method: string, path: string, sending: Sending = {}): Promise<Reply> {
    const isRead = method === 'GET' || sending.form !== undefined;
    const { isDue = isRead ? isFhirAnswer : () => true, repeats = isRead } = sending;
    const request = { ...sending, method, url: this.urlOf(path) };
    const reply = await this.transport.send(request);
    if (sending.cleansUp || sending.anonymous) return reply;
    const fault = faultOf(reply, isDue);
    if (!fault) return this.noteSound(reply, isRead && !sending.isFleeting && !sending.headers ? request : undefined);
    return this.confirm(request, reply, { ...sending, isDue, repeats }, path).catch((error) => {
      // The reply to a write is needed, whatever else befalls, to tell what it may have made.
      if (sending.writes) return reply;
      throw fault === 'denied' ? error : asTrouble(error);
    });
  }

  private async confirm(
    request: Request,
    failed: Reply,
    { isDue, repeats }: Required<Pick<Sending, 'isDue' | 'repeats'>>,
    path: string,
  ): Promise<Reply> {
    let reply = failed;
    const first = faultOf(reply, isDue);
    // A 401 may have crossed with the renewal of the token.
    const isWorthRepeating = first === 'broken' || (reply.status === 401 && this.hasWorked);
    if (repeats && isWorthRepeating) reply = await this.transport.send(request);
    const fault = faultOf(reply, isDue);
    if (!fault) return this.noteSound(reply, undefined);

    const isAlone = await this.isLoneFault(reply, fault, path);
    if (this.transport.halted) throw new Halted();
    const isProven = repeats && isAlone && first === 'broken' && fault === 'broken';
    return isProven ? { ...reply, step: { ...reply.step, repeated: true } } : reply;
  }

  private urlOf(path: string): string {
    return /^https?:/.test(path) ? path : `${this.base}${/^(?:\?|$)/.test(path) ? '' : '/'}${path}`;
  }

  private noteSound(reply: Reply, asControl: Request | undefined): Reply {
    this.hasWorked ||= reply.ok;
    if (reply.ok) this.successes++;
    this.bare404 = isBare404(reply) ? reply : undefined;
    if (reply.ok && asControl) this.control = asControl;
    return reply;
  }

  /** Whether a control request works. If it does not though the server has worked, the target is halted. */
  private async isLoneFault(reply: Reply, fault: Fault, path: string): Promise<boolean> {
    if (fault === 'denied') this.firstRefusal ??= reply;
    if (fault === 'silent' && ++this.silences >= MOST_SILENCES)
      this.transport.halt(`${MOST_SILENCES} requests got no reply.`, reply.step, 'Raise --timeout, or try later.');
    if (this.transport.halted || (fault === 'denied' && !this.hasWorked)) return false;

    const hadWorked = this.hasWorked;
    const failed = await this.failedControl(/^[A-Z]\w+/.exec(path)?.[0] ?? 'Patient');
    if (!failed) return true;
    if (failed.status !== 0 && !hadWorked) return false;
    if (isForbidden(failed))
      this.transport.halt(
        `The credentials worked at first, and then got ${statusOf(failed)}.`,
        reply.step,
        'Give a token that lasts longer, or credentials that can be renewed.',
      );
    else
      this.transport.halt(
        `The server stopped answering: a control request got ${failed.ok ? 'no FHIR reply' : statusOf(failed)}.`,
        reply.step,
        'Check that it is up, and run again.',
      );
    return false;
  }

  /** Until something has worked, a proper 404 shows that the server does. One slip does not count. */
  private async failedControl(type: string): Promise<Reply | undefined> {
    const requestOn = (own: string): Request => this.control ?? { method: 'GET', url: this.urlOf(`${own}/${NOBODY}`) };
    if (!faultOf(await this.transport.send(requestOn(type)), isFhirAnswer)) return undefined;
    const again = await this.transport.send(requestOn(type === 'Patient' ? 'Practitioner' : 'Patient'));
    return faultOf(again, isFhirAnswer) ? again : undefined;
  }
}
