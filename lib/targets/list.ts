import { groupBy } from '../base/collections.js';
import type { SettingsFile } from '../base/yaml.js';
import type { Element } from '../fhir/elements.js';

/** Targets of any form of file, in the shape of the YAML one. */
export type TargetList = SettingsFile;

const placeOf = ({ url, file }: Element): string => String(url ?? file);

/** A published list may say the same twice. */
export function withoutRepeats<T>(items: T[], entryOf: (item: T) => Element): T[] {
  const seen = new Set<string>();
  return items.filter((item) => {
    const entry = entryOf(item);
    const key = `${entry.name}\n${placeOf(entry)}`;
    return entry.name === undefined || (!seen.has(key) && seen.add(key));
  });
}

/** In a published list one name may have several addresses. Each is then named by both, which holds from night to night. */
export function tellApart(entries: Element[]): Element[] {
  const distinct = withoutRepeats(entries, (entry) => entry);
  const byName = groupBy(distinct, ({ name }) => name);
  return distinct.map((entry) =>
    entry.name === undefined || byName.get(entry.name)?.length === 1
      ? entry
      : { ...entry, name: `${entry.name} (${placeOf(entry).replace(/^https?:\/\//, '')})` },
  );
}
