import { groupBy } from '../base/collections.js';
import type { SettingsFile } from '../base/yaml.js';
import type { Element } from '../fhir/elements.js';

/** Targets of any form of file, in the shape of the YAML one. */
export type TargetList = SettingsFile;

/** In a published list one name may have several addresses. Each is then named by both, which holds from night to night. */
export function tellApart(entries: Element[]): Element[] {
  const byName = groupBy(entries, ({ name }) => name);
  const seen = new Set<string>();
  return entries.flatMap((entry): Element[] => {
    const { name, url } = entry;
    if (name === undefined) return [entry];
    const addresses = new Set(byName.get(name)?.map((each) => each.url));
    if (seen.has(`${name}\n${url}`)) return [];
    seen.add(`${name}\n${url}`);
    return [addresses.size > 1 ? { ...entry, name: `${name} (${String(url).replace(/^https?:\/\//, '')})` } : entry];
  });
}
