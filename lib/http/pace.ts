import { pause } from './retries.js';

/** When each origin may next be asked, and until when it wants no request. Shared, so that two targets on one origin share its rate. */
const nextTurn = new Map<string, number>();
const heldUntil = new Map<string, number>();

export async function waitForTurn(url: string, perSecond: number, signal?: AbortSignal): Promise<void> {
  const { origin } = new URL(url);
  do {
    const now = performance.now();
    const turn = Math.max(now, nextTurn.get(origin) ?? now, heldUntil.get(origin) ?? now);
    nextTurn.set(origin, turn + 1000 / perSecond);
    if (turn - now >= 1) await pause(Math.ceil(turn - now), signal);
    // A hold may have begun while this request waited.
  } while ((heldUntil.get(origin) ?? 0) - performance.now() >= 1);
}

/** No turn is given for so long. */
export function hold(url: string, milliseconds: number): void {
  const { origin } = new URL(url);
  heldUntil.set(origin, Math.max(heldUntil.get(origin) ?? 0, performance.now() + milliseconds));
}
