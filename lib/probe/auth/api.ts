import { cached } from '../../base/collections.js';
import { bundled, type Element, text } from '../../fhir/elements.js';
import type { Server } from '../../http/server.js';
import { type Query, withQuery } from '../../search/query.js';
import { isFhirAnswer, pathOf, type Reply } from '../reply.js';
import { Transport } from '../transport.js';
import { Untried } from '../undecided.js';
import type { Authority } from './authority.js';
import type { Grant } from './way.js';

/** The FHIR server, as the bearer of one token or another sees it. */

/** A search that gave records, and the first of them. */
export interface Known {
  type: string;
  search: string;
  records: Element[];
  read: string;
}

/** Those that servers are likeliest to have for a patient, with what they may insist on. */
const CLINICAL: [type: string, more: Query][] = [
  ['Observation', []],
  ['Condition', []],
  ['Encounter', []],
  ['Observation', [['category', 'laboratory']]],
  ['AllergyIntolerance', []],
  ['Immunization', []],
];

export function recordsIn({ resource }: Reply, type: string): Element[] {
  const all = resource?.resourceType === 'Bundle' ? bundled(resource) : [resource ?? {}];
  return all.filter(({ resourceType }) => resourceType === type);
}

export class Api {
  private readonly transports = new Map<string | undefined, Transport>();
  private readonly replies = new Map<string, Promise<Reply>>();

  constructor(private readonly authority: Authority) {}

  /** With no token, anonymously. */
  get(path: string, token: string | undefined): Promise<Reply> {
    const { client, setup } = this.authority;
    const base = setup.target.location;
    const transport = cached(this.transports, token, () => {
      const authorization: Record<string, string> = token === undefined ? {} : { authorization: `Bearer ${token}` };
      const send: Server['send'] = (request) =>
        client.send({ ...request, headers: { ...request.headers, ...authorization } });
      return new Transport(
        { base, send, hasCredentials: true, hasCertificate: false },
        { ...setup.settings, keepBodies: false },
        'R4',
      );
    });
    return transport.send({ method: 'GET', url: `${base}/${path}` });
  }

  /** For what will not change: what a sound token can see. */
  private remembered(path: string, token: string): Promise<Reply> {
    return cached(this.replies, `${token} ${path}`, () => this.get(path, token));
  }

  private async known(type: string, query: Query, { token }: Pick<Grant, 'token'>): Promise<Known | undefined> {
    const search = withQuery(type, query);
    const records = recordsIn(await this.remembered(search, token), type).filter(({ id }) => id);
    return records[0] && { type, search, records, read: pathOf(records[0]) };
  }

  /** The launch's own, or one that was given, or else any. */
  async patient(grant: Grant): Promise<Known> {
    const id = text(grant.reply.body.patient) ?? this.authority.setup.settings.patients[0];
    const found = await this.known('Patient', id === undefined ? [['_count', '1']] : [['_id', id]], grant);
    if (found) return found;
    const reply =
      id === undefined ? undefined : await this.remembered(pathOf({ resourceType: 'Patient', id }), grant.token);
    if (!reply || !isFhirAnswer(reply))
      throw new Untried("the client's own token gave no Patient to try it with (give --patient)");
    return {
      type: 'Patient',
      search: '',
      records: [reply.resource as Element],
      read: pathOf(reply.resource as Element),
    };
  }

  /** Some records of that patient. */
  async clinical(grant: Grant): Promise<Known> {
    for (const [type, more] of CLINICAL) {
      const found = await this.ofPatient(type, more, grant);
      if (found) return found;
    }
    throw new Untried("the client's own token gave no record of the patient to try it with");
  }

  async ofPatient(type: string, more: Query, grant: Grant): Promise<Known | undefined> {
    const { records } = await this.patient(grant);
    return this.known(type, [['patient', String(records[0]?.id)], ...more], grant);
  }

  /** Requests for data that one client or another is likely to be served. */
  paths(patient?: string): string[] {
    const { settings, target } = this.authority.setup;
    const id = patient ?? settings.patients[0];
    const group = target.group?.replace(/^Group\//, '');
    return [
      id === undefined ? 'Patient?_count=1' : pathOf({ resourceType: 'Patient', id }),
      ...(id === undefined
        ? []
        : [withQuery('Observation', [['patient', id]]), withQuery('Condition', [['patient', id]])]),
      group === undefined ? 'Group?_count=1' : pathOf({ resourceType: 'Group', id: group }),
    ];
  }

  /** A request that the token is good for; or else the most telling refusal. */
  async firstServed(token: string, patient?: string): Promise<{ path: string; reply: Reply }> {
    const tried: { path: string; reply: Reply }[] = [];
    for (const path of this.paths(patient)) {
      const reply = await this.get(path, token);
      if (isFhirAnswer(reply)) return { path, reply };
      tried.push({ path, reply });
    }
    return (
      tried.find(({ reply }) => reply.status !== 401 && reply.status !== 403) ?? (tried[0] as (typeof tried)[number])
    );
  }
}
