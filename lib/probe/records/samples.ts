import { cached } from '../../base/collections.js';
import type { Element } from '../../fhir/elements.js';
import type { SearchValues } from '../../search/values.js';
import { matchesIn, type ProbeClient, pathOf, queryOf, type Reply, Undecided } from '../client.js';
import type { ProbeSettings } from '../settings.js';

export interface Samples {
  resources: Element[];
  /** The parameters that the server needed before it gave any, which each later search must carry too. */
  scope: string[];
  /** The searches that were tried for them, the one that worked last. */
  searches: Reply[];
}

/** Values that US servers commonly insist on beside `patient`. */
const USUALLY_REQUIRED: Record<string, [string, string][]> = {
  Observation: [
    ['category', 'laboratory'],
    ['category', 'vital-signs'],
  ],
  DiagnosticReport: [['category', 'LAB']],
  CarePlan: [['category', 'assess-plan']],
  CareTeam: [['status', 'active']],
  MedicationRequest: [['intent', 'order']],
};
const MOST_KEPT = 50;

/** Finds real resources to probe with. They stay in memory, and reach no output. */
export class Sampler {
  private readonly byType = new Map<string, Promise<Samples>>();
  private readonly seen: Element[] = [];

  constructor(
    private readonly client: ProbeClient,
    private readonly values: SearchValues,
    private readonly settings: ProbeSettings,
  ) {}

  of(type: string): Promise<Samples> {
    return cached(this.byType, type, async () => {
      const samples = await this.find(type);
      this.seen.push(...samples.resources);
      return samples;
    });
  }

  async one(type: string): Promise<Element> {
    const [sample] = (await this.of(type)).resources;
    if (!sample) throw new Undecided(`no sample ${type} was found (give --patient or --sample)`);
    return sample;
  }

  /** For a feature of the whole server. */
  async any(): Promise<Element> {
    return (
      this.seen[0] ??
      this.one(this.settings.patient ? 'Patient' : (Object.keys(this.settings.samples ?? {})[0] ?? 'Patient'))
    );
  }

  async read(path: string): Promise<Element | undefined> {
    const { ok, resource } = await this.client.send('GET', path);
    return ok && resource && pathOf(resource) === path ? resource : undefined;
  }

  private async find(type: string): Promise<Samples> {
    const { patient, samples } = this.settings;
    const given = samples?.[type] ?? (type === 'Patient' && patient ? [patient] : []);
    const searches: Reply[] = [];
    const resources: Element[] = [];
    const byPatient = this.values.definition(type, 'patient') !== undefined;
    const search = async (parameters: [string, string][]): Promise<Samples | undefined> => {
      const reply = await this.client.send('GET', type + queryOf(parameters));
      searches.push(reply);
      const found = reply.ok
        ? matchesIn(reply.resource).filter(({ resourceType, id }) => resourceType === type && typeof id === 'string')
        : [];
      return found.length
        ? { resources: found.slice(0, MOST_KEPT), scope: parameters.map(([name]) => name), searches }
        : undefined;
    };

    for (const id of given) {
      // Where read is what is broken, a search may still give the sample.
      const resource =
        (await this.read(pathOf({ resourceType: type, id }))) ??
        (await search([['_id', id]]))?.resources.find((each) => each.id === id);
      if (resource) resources.push(resource);
    }
    if (given.length) return { resources, scope: [], searches };

    // Given one patient, other patients' records are left alone.
    const open = patient && byPatient ? undefined : await search([]);
    if (open) return open;
    const id =
      byPatient && type !== 'Patient' && !searches[0]?.ok
        ? (patient ?? (await this.of('Patient')).resources[0]?.id)
        : undefined;
    for (const more of id === undefined ? [] : [[], ...(USUALLY_REQUIRED[type] ?? []).map((each) => [each])]) {
      const scoped =
        (await search([['patient', String(id)], ...more])) ??
        (more.length ? undefined : await search([['patient', `Patient/${id}`]]));
      if (scoped) return scoped;
      if (more.length === 0 && searches.at(-1)?.ok) break;
    }
    const referred = new RegExp(`"reference":"(${type}/[\\w.-]+)"`).exec(JSON.stringify(this.seen))?.[1];
    const resource = referred && (await this.read(referred));
    return { resources: resource ? [resource] : [], scope: [], searches };
  }
}
