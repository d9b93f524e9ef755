import { readBytes } from '../base/files.js';
import { readShippedJson, shipped } from '../base/package.js';
import { featureOf } from '../feature/catalogue.js';
import type { Element } from '../fhir/elements.js';
import type { Target } from '../http/target.js';
import { readStatement } from '../statement/read.js';
import { overclaimingStore } from './demo-data.js';
import { withExport } from './demo-export.js';
import { listen } from './http.js';
import { type ReferenceOptions, referenceServer } from './reference.js';

export const DEMO_SUITE: string = shipped('fixtures', 'demo', 'patient-portal.yaml');

/** The one vendor that has data to probe. */
export const PROBED_VENDOR = 'dogwood';

const RECORDS: Element = readShippedJson('fixtures', 'demo', 'dogwood-data.json');

/** Invented vendors. `sound` ones meet the demo's suite. */
const VENDORS: (ReferenceOptions & { name: string; sound?: boolean })[] = [
  { name: 'alder', sound: true },
  { name: 'birch', sound: true, featureQuery: (feature) => featureOf(feature).type === 'boolean' },
  { name: 'cedar', featureQuery: false },
  {
    name: PROBED_VENDOR,
    featureQuery: false,
    data: withExport(RECORDS, overclaimingStore(RECORDS)),
  },
];

export interface Demo {
  targets: Target[];
  close(): Promise<void>;
}

export async function startDemo({ soundOnly = false } = {}): Promise<Demo> {
  const running = await Promise.all(
    VENDORS.filter(({ sound }) => sound || !soundOnly).map(async (vendor) => {
      const path = shipped('fixtures', 'demo', `${vendor.name}.json`);
      return {
        name: vendor.name,
        server: await listen(referenceServer(await readStatement(readBytes(path), path), vendor)),
      };
    }),
  );
  return {
    targets: running.map(({ name, server }) => ({ name, location: server.base, group: 'demo' })),
    close: async () => void (await Promise.all(running.map(({ server }) => server.close()))),
  };
}
