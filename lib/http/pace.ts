import { pause } from './retries.js';

/** When each origin may next be asked. Shared, so that two targets on one origin share its rate. */
const nextTurn = new Map<string, number>();

export async function waitForTurn(url: string, perSecond: number, signal?: AbortSignal): Promise<void> {
  const [{ origin }, now] = [new URL(url), performance.now()];
  const turn = Math.max(now, nextTurn.get(origin) ?? now);
  nextTurn.set(origin, turn + 1000 / perSecond);
  if (turn - now >= 1) await pause(turn - now, signal);
}
