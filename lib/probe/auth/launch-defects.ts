import { randomText, type Visit } from '../../http/launch/authorize.js';
import type { Checks } from '../trial.js';
import { Troubled } from '../undecided.js';
import { isRefusal, refusalOf, type Said, SENT_BACK, tokenIn } from './authority.js';
import { type Launch, saidBy } from './launch.js';
import { confirmRefusals } from './refusals.js';

const NO_ANSWER = ['server_error', 'temporarily_unavailable'];

async function withRequest(launch: Launch, change: (verifier: string) => Record<string, string>): Promise<Said> {
  const visit = await launch.authorize({ ...launch.usual, change });
  return visit.arrival.kind === 'code' ? launch.exchange(visit) : saidBy(visit.arrival);
}

async function withExchange(
  launch: Launch,
  change: (visit: Visit) => Record<string, string | undefined>,
): Promise<Said> {
  const visit = await launch.authorize(launch.usual);
  return launch.exchange(visit, change(visit));
}

/** Each has a launch of its own, with that one defect, and gives the reply that ends it. */
const DEFECTS: Record<string, (launch: Launch) => Promise<Said>> = {
  'wrong-verifier': (launch) => withExchange(launch, () => ({ code_verifier: randomText() })),
  'no-verifier': (launch) => withExchange(launch, () => ({ code_verifier: undefined })),
  'wrong-redirect': (launch) =>
    withExchange(launch, ({ fields }) => ({ redirect_uri: new URL('/fhir-assay-other', fields.redirect_uri).href })),
  'plain-pkce': (launch) =>
    withRequest(launch, (verifier) => ({ code_challenge: verifier, code_challenge_method: 'plain' })),
  'launch-audience': (launch) => withRequest(launch, () => ({ aud: 'https://fhir-assay.invalid/fhir' })),
  async 'reused-code'(launch) {
    const visit = await launch.authorize(launch.usual);
    if (!tokenIn(await launch.exchange(visit))) throw new Troubled('the first use of the code earned no token');
    return launch.exchange(visit);
  },
};
export const LAUNCH_DEFECTS = Object.keys(DEFECTS).map((defect) => `auth.refuses(${defect})`);

/** A page that a sound launch meets too may be only its login. */
function isRefused(reply: Said, { met }: Launch): boolean {
  if (reply.status === SENT_BACK) return 'error' in reply.body && !NO_ANSWER.includes(String(reply.body.error));
  return isRefusal(reply) && (reply.step.method === 'POST' || reply.status !== met);
}

export async function tryLaunchDefects(launch: Launch, checks: Checks): Promise<void> {
  const refused: [name: string, reply: Said][] = [];
  for (const [defect, attempt] of Object.entries(DEFECTS))
    await checks.make(`auth.refuses(${defect})`, async (notes) => {
      await launch.sound();
      const reply = await attempt(launch);
      if (tokenIn(reply)) return notes.keep(reply, { refusesDefect: false });
      if (!isRefused(reply, launch)) throw new Troubled(`${reply.step.label} answered with ${refusalOf(reply)}`);
      refused.push([`auth.refuses(${defect})`, reply]);
    });
  await confirmRefusals(refused, checks, async () => (await launch.withAlso()).reply);
}
