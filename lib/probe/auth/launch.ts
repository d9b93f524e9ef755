import { once } from '../../base/collections.js';
import { AssayError, orFault } from '../../base/errors.js';
import { type Arrival, describeArrival } from '../../http/launch/arrival.js';
import {
  Authorizer,
  type LaunchKind,
  type Request,
  scopeFor,
  usualLaunch,
  type Visit,
} from '../../http/launch/authorize.js';
import type { Session, Tokens } from '../../http/launch/session.js';
import type { LaunchAuth } from '../../http/target.js';
import { Untried } from '../undecided.js';
import { type Authority, type Form, refusalOf, type Said, SENT_BACK, TOKEN_ENDPOINT } from './authority.js';
import { type Grant, grantOf, NoGrant, type Way } from './way.js';

/** Tokens for an app that acts for a person. */

const asCause = (sentences: string): string =>
  sentences.replace(/\.$/, '').replace(/^(?:The|An?|Login|Nobody) /, (start) => start.toLowerCase());

/** A launch ended with no code. */
export class NoCode extends NoGrant {
  constructor(readonly arrival: Exclude<Arrival, { kind: 'code' }>) {
    super(asCause(describeArrival(arrival)));
  }
}

/** What the authorization endpoint said, in the shape of the token endpoint's replies. */
export function saidBy(arrival: Arrival): Said {
  const status = arrival.kind === 'page' ? arrival.status : SENT_BACK;
  const label = arrival.kind === 'bare-launch' ? 'the launch URI' : 'the authorization endpoint';
  const body = arrival.kind === 'error' ? { error: arrival.error } : {};
  return { status, headers: {}, body, step: { method: 'GET', url: '', label, status } };
}

/** The grant that the run itself uses, which no check may spend. */
export class OwnGrant implements Way {
  readonly name: Way['name'] = 'refresh';
  readonly clientId: string;
  sound = once(() => this.obtainOwn());

  constructor(
    protected readonly authority: Authority,
    protected readonly session: Session,
  ) {
    this.clientId = session.app.auth.clientId;
  }

  protected async ownTokens(): Promise<Tokens> {
    const { session, authority } = this;
    const tokens = await orFault(session.tokens(authority.client.send, authority.setup.network));
    if (!(tokens instanceof AssayError)) return tokens;
    throw session.failure && session.failure.kind !== 'code'
      ? new NoCode(session.failure)
      : new NoGrant(asCause(tokens.message));
  }

  protected async obtainOwn(): Promise<Grant> {
    const { reply } = await this.ownTokens();
    const step = { method: 'POST', url: '', label: TOKEN_ENDPOINT, status: reply.status };
    return grantOf({ ...reply, step }, this.session.app.auth.scope) as Grant;
  }

  obtain(_scope: string): Promise<Said> {
    return Promise.reject(new Untried('it takes a grant of its own, and so a client of the type smart-launch'));
  }

  protected endpoint(): Promise<string> {
    return this.authority.tokenEndpoint(this.session.app.auth.tokenUrl);
  }

  async prove(audience?: string): Promise<Form> {
    return this.session.app.prove(audience ?? (await this.endpoint()));
  }
}

export class Launch extends OwnGrant {
  override readonly name = 'launch';
  readonly usual: Request;
  /** The status of the page at which a person took a sound launch over. */
  met?: number;
  private readonly authorizer: Authorizer;

  constructor(
    authority: Authority,
    session: Session,
    readonly auth: LaunchAuth,
  ) {
    super(authority, session);
    this.usual = usualLaunch(auth);
    this.authorizer = new Authorizer(session.app, auth, authority.client.send, authority.setup.network);
  }

  /** A login that has failed for the run is not tried again. */
  protected override async obtainOwn(): Promise<Grant> {
    await this.ownTokens();
    return this.launch(this.usual);
  }

  /** For a server that ends an app's grant at its next launch. */
  startAnew(): void {
    this.sound = once(() => this.obtainOwn());
  }

  async authorize(request: Request): Promise<Visit> {
    const { settings } = this.authority.setup;
    settings.onStatus?.(settings.target, 'launching');
    const visit = await orFault(this.authorizer.authorize(request));
    if (visit instanceof AssayError) throw new NoGrant(asCause(visit.message));
    if (!request.change) this.met ??= visit.met;
    return visit;
  }

  async post(fields: Form['fields']): Promise<Said> {
    return this.authority.post(await this.endpoint(), TOKEN_ENDPOINT, async () => {
      const proof = await this.prove();
      return { ...proof, fields: { ...fields, ...proof.fields } };
    });
  }

  exchange({ arrival, fields }: Visit, change: Form['fields'] = {}): Promise<Said> {
    if (arrival.kind !== 'code') throw new NoCode(arrival);
    return this.post({ grant_type: 'authorization_code', code: arrival.code, ...fields, ...change });
  }

  refresh(token: string, scope?: string): Promise<Said> {
    return this.post({ grant_type: 'refresh_token', refresh_token: token, scope });
  }

  async launch(request: Request): Promise<Grant> {
    const visit = await this.authorize(request);
    const reply = await this.exchange(visit);
    const grant = grantOf(reply, request.scope);
    if (!grant) throw new NoGrant(`the launch's code got ${refusalOf(reply)} from the token endpoint, and no token`);
    return { ...grant, nonce: visit.nonce };
  }

  /** The sound grant; or, for the other kind of launch, a new one. */
  async ofKind(kind: LaunchKind): Promise<Grant> {
    if (kind === 'ehr' && !this.auth.ehrLaunch)
      throw new Untried('nothing starts an EHR launch. Give ehrLaunch under auth, in the targets file');
    const sound = await this.sound();
    return kind === this.usual.kind ? sound : this.launch({ kind, scope: scopeFor(kind, this.usual.scope) });
  }

  /** A new grant, which may be spent. */
  async withAlso(...scopes: string[]): Promise<Grant> {
    await this.sound();
    const { kind, scope } = this.usual;
    return this.launch({ kind, scope: [...new Set([...scope.split(/\s+/), ...scopes])].join(' ') });
  }

  override async obtain(scope: string): Promise<Said> {
    const [sound, { kind }] = [await this.sound(), this.usual];
    const visit = await this.authorize({ kind, scope: scopeFor(kind, scope) });
    if (visit.arrival.kind === 'error') return saidBy(visit.arrival);
    const reply = await this.exchange(visit);
    const [first, own] = [sound.reply.body.patient, reply.body.patient];
    if (first && own && own !== first) throw new Untried('a later launch gave another patient than the first');
    return reply;
  }
}
