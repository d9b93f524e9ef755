import { AssayError } from '../../base/errors.js';
import { Interrupted } from '../../http/exchange.js';
import { Checks, type TrialRecord, type TrialSetup } from '../trial.js';
import { Untried } from '../undecided.js';
import { Api } from './api.js';
import { Authority } from './authority.js';
import { ASSERTION_DEFECTS, Backend, isMachine, NoGrant } from './backend.js';
import { judgeIntrospection } from './introspection.js';
import { ScopeChecks } from './scopes.js';
import { judgeTokenReply } from './token-reply.js';
import type { Grant, Way } from './way.js';
import { TokenUse } from './works.js';

/** Every check of the authorization server, on one target. */

const NO_CLIENT = 'the target has no client that earns tokens. Give it one under auth, in a targets file';
const NO_BACKEND = 'the target has no smart-backend client. Give it one under auth or backendAuth, in a targets file';

class AuthProbe {
  /** Why one of the user's own clients got no token. */
  halted?: string;
  readonly use: TokenUse;
  private readonly api: Api;
  private readonly backend?: Backend;
  private readonly ways: Way[];

  constructor(
    private readonly authority: Authority,
    private readonly checks: Checks,
  ) {
    const { auth, backendAuth } = authority.setup.target;
    const machine = [backendAuth, auth].find(isMachine);
    this.api = new Api(authority);
    this.use = new TokenUse(authority, this.api);
    this.backend = machine && new Backend(authority, machine);
    this.ways = [this.backend].filter((way) => way !== undefined);
  }

  async run(): Promise<void> {
    const { checks, backend, use } = this;
    await checks.make('auth.backend', async (notes) => {
      if (backend?.auth.type !== 'smart-backend') throw new Untried(NO_BACKEND);
      await use.judge(
        await this.sound(backend),
        notes,
        () => this.grantsBut(backend),
        this.authority.setup.hasExported,
      );
    });
    await checks.make('auth.tokenReply', async (notes) => {
      for (const way of this.someWays()) judgeTokenReply(await this.sound(way), way.name, notes);
    });
    await checks.make('auth.enforces(token)', async (notes) => use.judgeAnonymous((await this.grantsBut())[0], notes));
    await this.onScopes();
    await checks.make('auth.introspection', (notes) => judgeIntrospection(this.authority, this.someWays(), notes));

    // Last, since defective requests may lock a client out.
    if (backend) await backend.tryDefects(checks);
    else for (const name of ASSERTION_DEFECTS) checks.of(name).stop(new Untried(NO_BACKEND));
  }

  private async onScopes(): Promise<void> {
    const scopes = async (): Promise<ScopeChecks> => {
      const [way] = this.someWays() as [Way];
      await this.sound(way);
      return new ScopeChecks(this.authority, this.api, way);
    };
    await this.checks.make('auth.enforces(scope)', async (notes) => (await scopes()).enforced(notes));
    for (const syntax of ['v1', 'v2', 'granular'] as const)
      await this.checks.make(`auth.scopes(${syntax})`, async (notes) => (await scopes())[syntax](notes));
  }

  private someWays(): Way[] {
    if (this.ways.length === 0) throw new Untried(NO_CLIENT);
    return this.ways;
  }

  private sound(way: Way): Promise<Grant> {
    return way.sound().catch((error) => {
      if (error instanceof NoGrant)
        this.halted ??= `No token could be had: ${error.message}. Check the client id, its secret or key, and the scope.`;
      throw error;
    });
  }

  private async grantsBut(except?: Way): Promise<Grant[]> {
    const settled = await Promise.allSettled(this.ways.filter((way) => way !== except).map((way) => this.sound(way)));
    return settled.flatMap((each) => (each.status === 'fulfilled' ? each.value : []));
  }
}

export async function probeAuth(setup: TrialSetup): Promise<TrialRecord> {
  const [authority, checks] = [new Authority(setup), new Checks(setup.questions)];
  const probe = new AuthProbe(authority, checks);
  let [interrupted, cause]: [true | undefined, Untried] = [undefined, new Untried(NO_CLIENT)];
  try {
    await probe.run();
  } catch (error) {
    if (!(error instanceof Interrupted || error instanceof AssayError || error instanceof Untried)) throw error;
    interrupted = error instanceof Interrupted || undefined;
    // Such as a key that cannot be read.
    if (error instanceof AssayError) probe.halted ??= error.message;
    cause = new Untried(error.message.replace(/\.$/, ''));
  } finally {
    await authority.client.close();
  }
  return {
    observations: checks.finish(cause),
    problems: [],
    hasWorked: probe.use.hasWorked,
    halted: probe.halted,
    interrupted,
  };
}
