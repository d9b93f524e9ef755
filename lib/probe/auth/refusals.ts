import type { Checks } from '../trial.js';
import { Troubled, Untried } from '../undecided.js';
import { refusalOf, type Said, tokenIn } from './authority.js';

/** A sound request follows the defective ones, since a client that has been locked out is refused whatever it sends. */
export async function confirmRefusals(
  refused: [name: string, reply: Said][],
  checks: Checks,
  sound: () => Promise<Said>,
  dueError?: string,
): Promise<void> {
  if (refused.length === 0) return;
  const control = await sound().catch((error) => {
    if (!(error instanceof Untried)) throw error;
  });
  for (const [name, reply] of refused)
    await checks.make(name, (notes) => {
      if (!control || !tokenIn(control)) throw new Troubled('it was refused, but so was a sound request after it');
      notes.keep(reply, { refusesDefect: true });
      const remark = dueError && reply.body.error !== dueError ? `, where SMART asks for ${dueError}` : '';
      notes.remark(`It got ${refusalOf(reply)}${remark}, and a sound one got a token.`);
    });
}
