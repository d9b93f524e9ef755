import { AssayError } from '../base/errors.js';
import type { Target } from '../http/target.js';

/** Gives the records of `--data` to the one target that has none of its own. */
export function withData(targets: Target[], data: string | string[] | undefined): Target[] {
  if (data === undefined || data.length === 0) return targets;
  const lacking = targets.filter((target) => target.data === undefined);
  if (lacking.length === 0)
    throw new AssayError(
      'Every target has its own "data" in the targets file, so --data would go unread. Leave it out.',
    );
  if (lacking.length > 1)
    throw new AssayError(
      `One server's records cannot speak for ${lacking.length}. Give each its own "data" in a targets file, or judge one at a time.`,
    );
  return targets.map((target) => (lacking.includes(target) ? { ...target, data } : target));
}
