import { once } from '../../base/collections.js';
import {
  algorithmFor,
  assertionFields,
  basicHeader,
  newKey,
  readSigningKey,
  signAssertion,
} from '../../http/assertion.js';
import type { Auth } from '../../http/target.js';
import { defaultScope } from '../../http/token-endpoint.js';
import type { Checks } from '../trial.js';
import { Troubled, Untried } from '../undecided.js';
import { type Authority, type Form, isRefusal, refusalOf, type Said, TOKEN_ENDPOINT, tokenIn } from './authority.js';
import { confirmRefusals } from './refusals.js';
import { type Grant, grantOf, NoGrant, type Way } from './way.js';

/** Tokens for a client that acts for itself: SMART Backend Services, or plain client credentials. */

type Machine = Extract<Auth, { type: 'smart-backend' | 'client-credentials' }>;
type Signing = Extract<Auth, { type: 'smart-backend' }>;

export function isMachine(auth: Auth | undefined): auth is Machine {
  return auth?.type === 'smart-backend' || auth?.type === 'client-credentials';
}

const HOUR_AGO = 3600 + 240;

/** Each makes an assertion with that one defect. */
const DEFECTS: Record<string, (auth: Signing, audience: string, used: string) => Promise<string> | string> = {
  'bad-signature': (auth, audience) =>
    signAssertion(auth, audience, { key: newKey(algorithmFor(readSigningKey(auth.privateKey).key)) }),
  'wrong-audience': (auth) => signAssertion(auth, 'https://fhir-assay.invalid/token'),
  expired: (auth, audience) => signAssertion(auth, audience, { secondsAgo: HOUR_AGO }),
  replay: (_, __, used) => used,
  'unknown-client': (auth, audience) =>
    signAssertion({ ...auth, clientId: `${auth.clientId}-fhir-assay-unknown` }, audience),
};
export const ASSERTION_DEFECTS = Object.keys(DEFECTS).map((defect) => `auth.refuses(${defect})`);

export class Backend implements Way {
  readonly name = 'backend';
  readonly clientId: string;
  readonly sound = once(() => this.obtainOwn());
  private takesSecretInBody = false;

  constructor(
    private readonly authority: Authority,
    readonly auth: Machine,
  ) {
    this.clientId = auth.clientId;
  }

  private endpoint(): Promise<string> {
    return this.authority.tokenEndpoint(this.auth.tokenUrl);
  }

  private async ownScope(): Promise<string | undefined> {
    const { auth } = this;
    return (
      auth.scope ?? (auth.type === 'smart-backend' ? defaultScope(await this.authority.configuration()) : undefined)
    );
  }

  async prove(audience?: string): Promise<Form> {
    const { auth } = this;
    if (auth.type === 'smart-backend')
      return { fields: assertionFields(await signAssertion(auth, audience ?? (await this.endpoint()))) };
    if (this.takesSecretInBody) return { fields: { client_id: auth.clientId, client_secret: auth.clientSecret } };
    return { fields: {}, headers: { authorization: basicHeader(auth.clientId, auth.clientSecret) } };
  }

  async obtain(scope: string | undefined, prove = (): Promise<Form> => this.prove()): Promise<Said> {
    return this.authority.post(await this.endpoint(), TOKEN_ENDPOINT, async () => {
      const { fields, headers } = await prove();
      return { fields: { grant_type: 'client_credentials', scope, ...fields }, headers };
    });
  }

  private async obtainOwn(): Promise<Grant> {
    const scope = await this.ownScope();
    let reply = await this.obtain(scope);
    this.takesSecretInBody = this.auth.type === 'client-credentials' && isRefusal(reply);
    if (this.takesSecretInBody || reply.status === 0 || reply.status >= 500) reply = await this.obtain(scope);
    const grant = grantOf(reply, scope);
    if (!grant) throw new NoGrant(`the backend client got ${refusalOf(reply)} from the token endpoint, and no token`);
    return grant;
  }

  /** Each defect is sent once. A sound request follows them, since a client that has been locked out is refused whatever it sends. */
  async tryDefects(checks: Checks): Promise<void> {
    const { auth } = this;
    const refused: [name: string, reply: Said][] = [];
    const withAssertion = async (assertion: string | Promise<string>): Promise<Said> => {
      const fields = assertionFields(await assertion);
      return this.obtain(await this.ownScope(), async () => ({ fields }));
    };

    for (const [defect, make] of Object.entries(DEFECTS))
      await checks.make(`auth.refuses(${defect})`, async (notes) => {
        if (auth.type !== 'smart-backend') throw new Untried('it takes a client of the type smart-backend');
        await this.sound();
        const audience = await this.endpoint();
        const used = defect === 'replay' ? await signAssertion(auth, audience) : '';
        if (used && !tokenIn(await withAssertion(used)))
          throw new Troubled('the first use of the assertion earned no token');
        const reply = await withAssertion(make(auth, audience, used));
        if (tokenIn(reply)) return notes.keep(reply, { refusesDefect: false });
        if (!isRefusal(reply)) throw new Troubled(`the token endpoint answered with ${refusalOf(reply)}`);
        refused.push([`auth.refuses(${defect})`, reply]);
      });

    await confirmRefusals(refused, checks, async () => this.obtain(await this.ownScope()), 'invalid_client');
  }
}
