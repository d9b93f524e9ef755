import { text } from '../../fhir/elements.js';
import { scopesCovering } from '../../statement/scopes.js';
import { isFhirAnswer, isForbidden, statusOf } from '../reply.js';
import type { Notes } from '../trial.js';
import { Troubled, Untried } from '../undecided.js';
import type { Api } from './api.js';
import { type Authority, isRefusal, refusalOf, type Said, tokenIn } from './authority.js';
import type { Launch } from './launch.js';
import { type Grant, readRights } from './way.js';

/** Refresh and revocation. Either may cost the grant, so each has a launch of its own. */

const LEVELS = ['user', 'system'];
const refreshTokenIn = ({ body }: Said): string | undefined => text(body.refresh_token);

export class GrantLife {
  constructor(
    private readonly authority: Authority,
    private readonly api: Api,
    private readonly launch: Launch,
  ) {}

  private newGrant(): Promise<Grant> {
    return this.launch.withAlso(...(this.launch.usual.scope.includes('online_access') ? [] : ['offline_access']));
  }

  /** A request that the grant's first token is served. */
  private async control({ token, reply }: Grant): Promise<string> {
    const served = await this.api.firstServed(token, text(reply.body.patient));
    if (!isFhirAnswer(served.reply)) throw new Troubled(`a launch's token got ${statusOf(served.reply)} for data`);
    return served.path;
  }

  async refresh(notes: Notes): Promise<void> {
    const grant = await this.newGrant();
    const first = refreshTokenIn(grant.reply);
    if (!first && !text(grant.reply.body.scope)?.split(/\s+/).includes('offline_access'))
      throw new Untried(
        "no refresh token was given, and offline_access was not granted. Check the client's registration",
      );
    if (!first) return notes.keep(grant.reply, { givesRefresh: false });

    const path = await this.control(grant);
    const reply = await this.launch.refresh(first);
    const token = tokenIn(reply);
    if (!token && !isRefusal(reply)) throw new Troubled(`the refresh got ${refusalOf(reply)}, and no token`);
    notes.keep(reply, { refreshes: token !== undefined });
    if (!token) return notes.remark(`It got ${refusalOf(reply)}.`);
    const use = await this.api.get(path, token);
    if (!isFhirAnswer(use) && !isForbidden(use))
      throw new Troubled(`a request with the new token got ${statusOf(use)}`);
    notes.keep(use, { takesToken: isFhirAnswer(use) });

    await this.widen(grant, refreshTokenIn(reply) ?? first, notes);
  }

  private async widen({ scopes }: Grant, refreshToken: string, notes: Notes): Promise<void> {
    const level = LEVELS.find((each) => !scopes.some((own) => own.startsWith(`${each}/`)));
    if (!level) return;
    const wider = `${level}/*.${readRights(scopes)}`;
    const reply = await this.launch.refresh(refreshToken, [...scopes, wider].join(' '));
    const granted = tokenIn(reply) ? text(reply.body.scope)?.split(/\s+/) : isRefusal(reply) ? [] : undefined;
    if (!granted) throw new Troubled(`a refresh for a wider scope got ${refusalOf(reply)}, and no word on the scope`);
    notes.keep(reply, { staysNarrow: scopesCovering(wider, granted).length === 0 });
  }

  async revocation(notes: Notes): Promise<void> {
    const url = await this.authority.endpoint('revocation_endpoint');
    const grant = await this.newGrant();
    const first = refreshTokenIn(grant.reply);
    if (!first) {
      const path = await this.control(grant);
      await this.revoke(url, grant.token, 'access_token');
      const use = await this.api.get(path, grant.token);
      if (!isForbidden(use)) throw new Untried('there is no refresh token, and an access token may be left to expire');
      return notes.keep(use, { isRevoked: true });
    }

    const control = await this.launch.refresh(first);
    if (!tokenIn(control)) throw new Troubled(`a refresh got ${refusalOf(control)} before any revocation`);
    const latest = refreshTokenIn(control) ?? first;
    await this.revoke(url, latest, 'refresh_token');
    const after = await this.launch.refresh(latest);
    if (!tokenIn(after) && !isRefusal(after)) throw new Troubled(`the refresh afterwards got ${refusalOf(after)}`);
    notes.keep(after, { isRevoked: !tokenIn(after) });
  }

  private async revoke(url: string, token: string, hint: string): Promise<void> {
    const ask = (audience?: string): Promise<Said> =>
      this.authority.post(url, 'the revocation endpoint', async () => {
        const proof = await this.launch.prove(audience);
        return { ...proof, fields: { ...proof.fields, token, token_type_hint: hint } };
      });
    let reply = await ask();
    if (isRefusal(reply) && this.launch.auth.privateKey) reply = await ask(url);
    if (reply.status < 200 || reply.status >= 300)
      throw new Troubled(`the revocation endpoint answered with ${refusalOf(reply)}`);
  }
}
