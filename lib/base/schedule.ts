export interface Limits {
  total: number;
  perKey: number;
}

/** Works through items side by side. One whose key is at its limit waits, and holds up none behind it. */
export async function schedule<T>(
  items: T[],
  keyOf: (item: T) => string,
  limits: Limits,
  work: (item: T) => Promise<void>,
): Promise<void> {
  const waiting = items.map((item) => ({ item, key: keyOf(item) }));
  const busy = new Map<string, number>();
  const running = new Set<Promise<void>>();
  const failures: unknown[] = [];
  while (running.size || (waiting.length && !failures.length)) {
    const next =
      running.size < limits.total && !failures.length
        ? waiting.findIndex(({ key }) => (busy.get(key) ?? 0) < limits.perKey)
        : -1;
    const [entry] = next < 0 ? [] : waiting.splice(next, 1);
    if (!entry) {
      await Promise.race(running);
      continue;
    }
    busy.set(entry.key, (busy.get(entry.key) ?? 0) + 1);
    const job: Promise<void> = work(entry.item)
      .catch((error) => void failures.push(error))
      .finally(() => {
        busy.set(entry.key, (busy.get(entry.key) as number) - 1);
        running.delete(job);
      });
    running.add(job);
  }
  if (failures.length) throw failures[0];
}
