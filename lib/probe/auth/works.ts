import { AssayError, orFault } from '../../base/errors.js';
import { bundled, text } from '../../fhir/elements.js';
import { connect } from '../../http/client.js';
import { hasCredentials } from '../../http/credentials.js';
import { isSuccess } from '../../http/exchange.js';
import { FHIR_JSON } from '../../http/media-types.js';
import { isFhirAnswer, isForbidden, type Reply, statusOf } from '../reply.js';
import type { Notes } from '../trial.js';
import { Troubled, Untried } from '../undecided.js';
import type { Api } from './api.js';
import type { Authority } from './authority.js';
import type { Grant } from './way.js';

/** Whether tokens work on the FHIR server, and whether it needs one. */
export class TokenUse {
  /** Some token has been served. */
  hasWorked: boolean;

  constructor(
    private readonly authority: Authority,
    private readonly api: Api,
  ) {
    this.hasWorked = authority.setup.hasExported === true;
  }

  /** Undefined where the replies do not tell. */
  private async isTaken({ token, reply: granted }: Grant): Promise<{ reply: Reply; isTaken?: boolean }> {
    const { path, reply } = await this.api.firstServed(token, text(granted.body.patient));
    if (isFhirAnswer(reply) || isForbidden(reply)) return { reply, isTaken: isFhirAnswer(reply) };
    // A server that has only exports answers 404 to a client that it knows, and 401 to others.
    const isKnown = reply.status >= 400 && reply.status < 500 && isForbidden(await this.api.get(path, undefined));
    return { reply, isTaken: isKnown || undefined };
  }

  /** A refusal counts only beside another token that works. */
  async judge(grant: Grant, notes: Notes, others: () => Promise<Grant[]>, hasExported = false): Promise<void> {
    notes.keep(grant.reply, { earnsToken: true });
    const { reply, isTaken } = await this.isTaken(grant);
    if (isTaken) notes.keep(reply, { takesToken: true });
    this.hasWorked ||= isTaken === true;
    if (isTaken || hasExported) return notes.remark(!isTaken && "An export was started with this client's token.");
    if (isTaken === undefined) throw new Troubled(`a token was granted, but a request with it got ${statusOf(reply)}`);

    const controls = await Promise.all((await others()).map((other) => this.isTaken(other)));
    if (!controls.some((control) => control.isTaken) && !(await this.servedToTarget()))
      throw new Troubled(
        `a token was granted, but the server answers it with ${statusOf(reply)}, and no other is seen to work`,
      );
    // A 403 may be about scopes alone.
    if (reply.status === 403)
      throw new Troubled("a token was granted, but what was tried with it is forbidden. Check the client's scopes");
    notes.keep(reply, { takesToken: false });
  }

  /** The path of some data that the target's own credentials are served. */
  private async servedToTarget(): Promise<string | undefined> {
    const { target, network } = this.authority.setup;
    const [path] = this.api.paths();
    const client = connect(target, network);
    const request = { method: 'GET', url: `${target.location}/${path}`, headers: { accept: FHIR_JSON }, private: true };
    const reply = await orFault(client.send(request)).finally(client.close);
    return !(reply instanceof AssayError) && isSuccess(reply.status) ? path : undefined;
  }

  async judgeAnonymous(grant: Grant | undefined, notes: Notes): Promise<void> {
    const { target } = this.authority.setup;
    const served = grant && (await this.api.firstServed(grant.token, text(grant.reply.body.patient)));
    const control = served && isFhirAnswer(served.reply) ? served.path : undefined;
    const path = control ?? (hasCredentials(target) && !grant ? await this.servedToTarget() : undefined);
    const reply = await this.api.get(path ?? this.api.paths()[0] ?? '', undefined);

    const sent = reply.resource?.resourceType === 'Bundle' ? bundled(reply.resource) : [reply.resource];
    const hasData = isFhirAnswer(reply) && sent.some((each) => each?.resourceType !== 'OperationOutcome');
    if (hasData && target.tls?.cert)
      throw new Untried('data was served without a token, but a client certificate went along');
    if (hasData) return notes.keep(reply, { needsToken: false });
    if (path === undefined) throw new Untried('no credentials were served any data, so a refusal would show nothing');
    if (![400, 401, 403, 404].includes(reply.status))
      throw new Troubled(`without a token, a request got ${statusOf(reply)}, and no record`);
    notes.keep(reply, { needsToken: true });
  }
}
