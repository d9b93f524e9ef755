import { groupBy, unique } from '../../base/collections.js';
import type { Element } from '../../fhir/elements.js';
import type { Tools } from '../probe.js';
import { isFhirAnswer, isForbidden, pathOf } from '../reply.js';
import { Untried } from '../undecided.js';
import type { Census } from './census.js';
import type { LinkState } from './facts.js';
import { withoutHistory } from './links.js';

/** Reads what the records on a server refer to. */

/** In an element with more references than this, those to records that a search has given are read by sample. */
const FEW = 30;
const SAMPLE = 3;
const MOST_UNKNOWN_OF_TYPE = 200;
const MOST_ROUNDS = 3;

const typeOf = (path: string): string => path.split('/')[0] as string;

class Follower {
  /** Those that were not known before. */
  found: Element[] = [];

  constructor(
    private readonly census: Census,
    private readonly tools: Tools,
  ) {}

  async followType(type: string, paths: string[], ofShortLists: Set<string>): Promise<void> {
    const { census, tools } = this;
    const [known, others] = [paths.filter((path) => census.has(path)), paths.filter((path) => !census.has(path))];
    // Given patients, another one is not read just because a record names them.
    const strangers = type === 'Patient' && tools.settings.patients.length ? [] : others.slice(0, MOST_UNKNOWN_OF_TYPE);
    const sample = unique([...known.slice(0, SAMPLE), ...known.filter((path) => ofShortLists.has(path))]);
    const [isSound] = await Promise.all([this.readAll(sample), this.readAll(strangers)]);

    const rest = known.filter((path) => !sample.includes(path));
    if (isSound) for (const path of rest) census.followed.set(path, 'found');
    else await this.readAll(rest.slice(0, FEW));
  }

  private async readAll(paths: string[]): Promise<boolean> {
    const read = async (path: string): Promise<LinkState> => {
      const state = await this.read(path).catch((error): LinkState => {
        if (error instanceof Untried) return 'unread';
        throw error;
      });
      this.census.followed.set(path, state);
      return state;
    };
    return (await Promise.all(paths.map(read))).every((state) => state === 'read');
  }

  private async read(path: string): Promise<LinkState> {
    const reply = await this.tools.client.get(path);
    const { status, resource, wasRedirected } = reply;
    const current = withoutHistory(path);
    // Without vread, the current version is the only one to be had.
    if (!reply.ok && current !== path && this.census.has(path)) return this.read(current);
    if (isForbidden(reply)) return 'forbidden';
    if (status === 410) return 'gone';
    if (status === 404) return (await this.meansAbsent(path)) ? 'gone' : 'hidden';
    if (!isFhirAnswer(reply) || !resource) return 'failed';
    if (resource.resourceType !== typeOf(path)) return 'wrong-type';
    if (pathOf(resource) !== current && !wasRedirected) return 'failed';
    if (current === path && !this.census.has(path)) this.found.push(resource);
    return 'read';
  }

  /** Servers may answer 404 for what is forbidden. */
  private async meansAbsent(path: string): Promise<boolean> {
    const { client, records, settings } = this.tools;
    if (!client.hasCredentials || settings.isPersonal) return !client.hasCredentials;
    // Not every server has vread.
    if (withoutHistory(path) !== path) return false;
    const others = (await records.of(typeOf(path))).records.map(pathOf).filter((other) => other !== path);
    for (const other of others.slice(0, SAMPLE)) if (isFhirAnswer(await client.get(other))) return true;
    return false;
  }
}

/** What is read is a record too, with references of its own. */
export async function followReferences(
  census: Census,
  tools: Tools,
  take: (found: Element[]) => Promise<void>,
): Promise<void> {
  const follower = new Follower(census, tools);
  const tried = new Set<string>();
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const lists = census.openLinks;
    const ofShortLists = new Set(lists.filter(({ length }) => length <= FEW).flat());
    const paths = unique(lists.flat()).filter((path) => tried.size < tried.add(path).size);
    await Promise.all(
      [...groupBy(paths.sort(), typeOf)].map(([type, own]) => follower.followType(type, own, ofShortLists)),
    );
    if (follower.found.length === 0) return;
    await take(follower.found.splice(0).sort((left, right) => pathOf(left).localeCompare(pathOf(right), 'en')));
  }
}
