import { AssayError } from '../../base/errors.js';
import { text } from '../../fhir/elements.js';
import { Interrupted } from '../../http/exchange.js';
import type { Session } from '../../http/launch/session.js';
import { sessionOf } from '../../http/launch/sessions.js';
import { isApp } from '../../http/target.js';
import { Checks, type Notes, type TrialRecord, type TrialSetup } from '../trial.js';
import { Untried } from '../undecided.js';
import { Api } from './api.js';
import { Authority } from './authority.js';
import { ASSERTION_DEFECTS, Backend, isMachine } from './backend.js';
import { GrantLife } from './grant-life.js';
import { judgeIntrospection } from './introspection.js';
import { Launch, NoCode, OwnGrant, saidBy } from './launch.js';
import { LAUNCH_DEFECTS, tryLaunchDefects } from './launch-defects.js';
import { judgeOpenId } from './openid.js';
import { judgeOtherPatient } from './other-patient.js';
import { ScopeChecks } from './scopes.js';
import { judgeTokenReply } from './token-reply.js';
import { type Grant, NoGrant, type Way } from './way.js';
import { TokenUse } from './works.js';

/** Every check of the authorization server, on one target. */

const NO_CLIENT = 'the target has no client that earns tokens. Give it one under auth, in a targets file';
const NO_BACKEND = 'the target has no smart-backend client. Give it one under auth or backendAuth, in a targets file';
const NO_LAUNCH = 'the target has no smart-launch client. Give it one under auth, in a targets file';

class AuthProbe {
  /** Why one of the user's own clients got no token. */
  halted?: string;
  readonly use: TokenUse;
  private readonly api: Api;
  private readonly backend?: Backend;
  private readonly app?: OwnGrant;
  /** The one that can be asked for the most kinds of scope comes first. */
  private readonly ways: Way[];

  constructor(
    private readonly authority: Authority,
    private readonly checks: Checks,
    session: Session | undefined,
  ) {
    const { auth, backendAuth } = authority.setup.target;
    const machine = [backendAuth, auth].find(isMachine);
    this.api = new Api(authority);
    this.use = new TokenUse(authority, this.api);
    this.backend = machine && new Backend(authority, machine);
    this.app =
      session &&
      (auth?.type === 'smart-launch' ? new Launch(authority, session, auth) : new OwnGrant(authority, session));
    const ways = this.app instanceof Launch ? [this.app, this.backend] : [this.backend, this.app];
    this.ways = ways.filter((way) => way !== undefined);
  }

  async run(): Promise<void> {
    await this.onSoundGrants();
    // A server may end an app's earlier grant at its next launch, so these come after all that needs the first.
    await this.onScopes();
    await this.checks.make(`auth.launch(${this.kinds[1]})`, (notes) => this.judgeLaunch(this.kinds[1], notes));
    await this.onCostly();
  }

  /** The kind of launch that the run itself uses, and the other. */
  private get kinds(): ['standalone', 'ehr'] | ['ehr', 'standalone'] {
    return this.app instanceof Launch && this.app.usual.kind === 'ehr' ? ['ehr', 'standalone'] : ['standalone', 'ehr'];
  }

  private async onSoundGrants(): Promise<void> {
    const { authority, checks, backend, app, use } = this;
    await checks.make('auth.backend', async (notes) => {
      if (backend?.auth.type !== 'smart-backend') throw new Untried(NO_BACKEND);
      await use.judge(await this.sound(backend), notes, () => this.grantsBut(backend), authority.setup.hasExported);
    });
    await checks.make(`auth.launch(${this.kinds[0]})`, (notes) => this.judgeLaunch(this.kinds[0], notes));
    await checks.make('auth.tokenReply', async (notes) => {
      for (const way of this.someWays()) judgeTokenReply(await this.sound(way), way.name, notes);
    });
    await checks.make('auth.enforces(token)', async (notes) => use.judgeAnonymous((await this.grantsBut())[0], notes));
    await checks.make('auth.introspection', (notes) => judgeIntrospection(authority, this.someWays(), notes));
    await checks.make('auth.enforces(patient)', async (notes) => {
      if (!app) throw new Untried(NO_LAUNCH);
      await judgeOtherPatient(authority, this.api, app, () => this.grantsBut(), notes);
    });
    await checks.make('auth.openid', async (notes) => judgeOpenId(authority, await this.launch(), notes));
  }

  /** What may cost a grant, or lock a client out. */
  private async onCostly(): Promise<void> {
    const { checks, backend, app } = this;
    const life = async (): Promise<GrantLife> => new GrantLife(this.authority, this.api, await this.launch());
    await checks.make('auth.refresh', async (notes) => {
      if (app?.name !== 'refresh') return (await life()).refresh(notes);
      await this.use.judge(await this.sound(app), notes, () => this.grantsBut(app));
    });
    await checks.make('auth.revocation', async (notes) => (await life()).revocation(notes));

    if (app instanceof Launch) await tryLaunchDefects(app, checks);
    else for (const name of LAUNCH_DEFECTS) checks.of(name).stop(new Untried(NO_LAUNCH));
    if (backend) await backend.tryDefects(checks);
    else for (const name of ASSERTION_DEFECTS) checks.of(name).stop(new Untried(NO_BACKEND));
  }

  private async launch(): Promise<Launch> {
    if (!(this.app instanceof Launch)) throw new Untried(NO_LAUNCH);
    await this.sound(this.app);
    return this.app;
  }

  private async judgeLaunch(kind: 'standalone' | 'ehr', notes: Notes): Promise<void> {
    const isUsual = kind === this.kinds[0];
    let isTried = isUsual;
    try {
      const launch = await this.launch();
      isTried = true;
      await this.use.judge(await launch.ofKind(kind), notes, () => this.grantsBut(isUsual ? launch : undefined));
    } catch (error) {
      const arrival = isTried && error instanceof NoCode ? error.arrival : undefined;
      if (arrival?.kind === 'other-state') notes.keep(saidBy(arrival), { keepsState: false });
      else if (arrival?.kind === 'bare-launch') notes.keep(saidBy(arrival), { bringsLaunch: false });
      else throw error;
    }
  }

  private async onScopes(): Promise<void> {
    const scopes = async (): Promise<ScopeChecks> => {
      const [way] = this.someWays() as [Way];
      const { token, reply } = await this.sound(way);
      if (way instanceof Launch && (await this.api.firstServed(token, text(reply.body.patient))).reply.status === 401)
        way.startAnew();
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
        this.halted ??= `No token could be had: ${error.message}.${way.name === 'backend' ? ' Check the client id, its secret or key, and the scope.' : ''}`;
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
  const { auth } = setup.target;
  const probe = new AuthProbe(authority, checks, isApp(auth) ? await sessionOf(auth, setup.target) : undefined);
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
