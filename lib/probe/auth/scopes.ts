import { child, type Element, elements } from '../../fhir/elements.js';
import { withQuery } from '../../search/query.js';
import { scopesCovering } from '../../statement/scopes.js';
import { isFhirAnswer, isForbidden, isGone, pathOf, type Reply, statusOf } from '../reply.js';
import type { Notes } from '../trial.js';
import { Troubled, Untried } from '../undecided.js';
import { type Api, type Known, recordsIn } from './api.js';
import { type Authority, refusalOf } from './authority.js';
import { type Grant, grantOf, levelOf, readRights, type Way } from './way.js';

/** Asks for narrow read scopes, and holds each token to the scopes that it was granted. */

const CATEGORIES: Record<string, string[]> = {
  Observation: ['laboratory', 'vital-signs', 'social-history'].map(
    (code) => `http://terminology.hl7.org/CodeSystem/observation-category|${code}`,
  ),
  Condition: ['problem-list-item', 'encounter-diagnosis'].map(
    (code) => `http://terminology.hl7.org/CodeSystem/condition-category|${code}`,
  ),
};

const isIn = (category: string) => (record: Element) =>
  elements(record.category).some((each) =>
    elements(child(each, 'coding')).some(({ system, code }) => `${system}|${code}` === category),
  );

/** Forbidden data may get 401, 403 or 404, or be left out of a search. */
function judgeWithheld(
  reply: Reply,
  type: string,
  notes: Notes,
  isForbiddenRecord = (_: Element): boolean => true,
): void {
  const hasCome = recordsIn(reply, type).some(isForbiddenRecord);
  if (!hasCome && !reply.ok && !isForbidden(reply) && !isGone(reply) && reply.status !== 400)
    throw new Troubled(`a request for what the token may not see got ${statusOf(reply)}`);
  notes.keep(reply, { beyondScope: !hasCome });
}

export class ScopeChecks {
  constructor(
    private readonly authority: Authority,
    private readonly api: Api,
    private readonly way: Way,
  ) {}

  async v1(notes: Notes): Promise<void> {
    const { known, level } = await this.start();
    const grant = await this.ask(`${level}/${known.type}.read`, 'permission-v1', notes);
    if (!grant) return;
    await this.served(known.read, known, grant, notes);
    if (known.search) await this.served(known.search, known, grant, notes);
    notes.remark(
      !grant.scopes.some((scope) => /\.(?:read|\*)$/.test(scope)) &&
        'It was granted in the syntax of v2, where SMART asks for that of v1.',
    );
  }

  async v2(notes: Notes): Promise<void> {
    const { known, level } = await this.start();
    const scope = `${level}/${known.type}`;
    const both = await this.ask(`${scope}.rs`, 'permission-v2', notes);
    if (!both) return;
    await this.served(known.read, known, both, notes);
    if (!known.search) throw new Untried("the client's own token can search for nothing");
    await this.served(known.search, known, both, notes);

    const narrow = grantOf(await this.way.obtain(`${scope}.r`), `${scope}.r`);
    const isReadOnly = narrow && this.allows(narrow, `${scope}.r`) && !this.allows(narrow, `${scope}.s`);
    if (!isReadOnly)
      return notes.remark('No token for .r alone was granted, so it was not tried whether one can search.');
    await this.served(known.read, known, narrow, notes);
    judgeWithheld(await this.api.get(known.search, narrow.token), known.type, notes);
  }

  async granular(notes: Notes): Promise<void> {
    const sound = await this.way.sound();
    const level = levelOf(sound, this.way);
    let tried = 0;
    // All before the next grant, which may end this one.
    const gathered = await Promise.all(
      Object.entries(CATEGORIES).map(async ([type, categories]) => {
        const searches = categories.map((category) => this.api.ofPatient(type, [['category', category]], sound));
        return { type, categories, found: await Promise.all(searches) };
      }),
    );
    for (const { type, categories, found } of gathered) {
      const at = found.findIndex((known, index) => known?.records.some(isIn(categories[index] as string)));
      const [own, category = ''] = [found[at], categories[at]];
      const other = found.find((known) => known?.records.some((record) => !isIn(category)(record)));
      if (!own || !other) continue;

      tried++;
      const grant = await this.ask(`${level}/${type}.rs?category=${category}`, 'permission-v2', notes);
      if (!grant) return;
      if (this.allows(grant, `${level}/${type}.r`))
        throw new Untried(`more than the granular scope on ${type} was granted`);
      const isOther = (record: Element): boolean => !isIn(category)(record);
      await this.served(own.search, own, grant, notes);
      for (const path of [
        pathOf(other.records.find(isOther) as Element),
        other.search,
        own.search.replace(/&category=.*/, ''),
      ])
        judgeWithheld(await this.api.get(path, grant.token), type, notes, isOther);
    }
    if (tried === 0) throw new Untried('the patient has no Observations or Conditions of two categories');
  }

  /** A token for Patient alone must give no other type. */
  async enforced(notes: Notes): Promise<void> {
    const sound = await this.way.sound();
    const [patient, level] = [await this.api.patient(sound), levelOf(sound, this.way)];
    if (await this.enforcedOnOwn(sound, String(patient.records[0]?.id), notes)) return;

    const other = await this.api.clinical(sound);
    const scope = `${level}/Patient.${readRights(sound.scopes)}`;
    const reply = await this.way.obtain(scope);
    const grant = grantOf(reply, scope);
    if (!grant)
      throw new Untried(
        `no token for ${scope} alone was granted: ${refusalOf(reply)}. It may take another registration`,
      );
    if (['r', 's'].some((right) => this.allows(grant, `${level}/${other.type}.${right}`)))
      throw new Untried(`${scope} was asked for, and more was granted`);

    const control = await this.api.get(patient.read, grant.token);
    const replies = [await this.api.get(other.search, grant.token)];
    // A 404 shows something only where the record can be read at all.
    if (isFhirAnswer(await this.api.get(other.read, sound.token)))
      replies.push(await this.api.get(other.read, grant.token));
    if (!isFhirAnswer(control) && replies.every((each) => recordsIn(each, other.type).length === 0))
      throw new Troubled(`the narrow token was refused for Patient too (${statusOf(control)})`);
    for (const each of replies) judgeWithheld(each, other.type, notes);
  }

  /** Where the client's own scopes leave a type out, no other token is needed. Tells whether that decided. */
  private async enforcedOnOwn(sound: Grant, patient: string, notes: Notes): Promise<boolean> {
    if (!this.allows(sound, '*/Patient.r')) return false;
    const isGranted = (type: string): boolean =>
      sound.scopes.some((scope) => scope.includes(`/${type}.`) || scope.includes('/*.'));
    const replies: [string, Reply][] = [];
    for (const type of ['Observation', 'Condition', 'Encounter'].filter((each) => !isGranted(each)))
      replies.push([type, await this.api.get(withQuery(type, [['patient', patient]]), sound.token)]);
    // With no record known to exist, an empty reply shows nothing.
    const telling = replies.filter(([type, reply]) => isForbidden(reply) || recordsIn(reply, type).length > 0);
    for (const [type, reply] of telling) judgeWithheld(reply, type, notes);
    return telling.length > 0;
  }

  private async start(): Promise<{ known: Known; level: string }> {
    const sound = await this.way.sound();
    const known = await this.api.clinical(sound).catch(() => this.api.patient(sound));
    const read = await this.api.get(known.read, sound.token);
    if (!isFhirAnswer(read))
      throw new Untried(`the client's own token cannot read a ${known.type} (${statusOf(read)})`);
    return { known, level: levelOf(sound, this.way) };
  }

  /** At any level: a server may answer a patient's scope with a user's. */
  private allows({ scopes }: Grant, scope: string): boolean {
    return scopesCovering(scope.replace(/^\w+/, '*'), scopes).length > 0;
  }

  /** Undefined where the refusal is proof, which has then been noted. */
  private async ask(scope: string, capability: string, notes: Notes): Promise<Grant | undefined> {
    const reply = await this.way.obtain(scope);
    const grant = grantOf(reply, scope);
    if (grant && this.allows(grant, scope)) {
      notes.keep(reply, { grantsScope: true });
      return grant;
    }
    const registration = `The client's registration may not allow ${scope}`;
    if (grant) throw new Untried(`a token was granted, but not for that scope. ${registration}`);
    if (reply.body.error !== 'invalid_scope') throw new Troubled(`the request for ${scope} got ${refusalOf(reply)}`);
    if (!(await this.authority.advertises(capability)))
      throw new Untried(
        `the scope got invalid_scope, and the server does not advertise ${capability}. ${registration}`,
      );
    notes.keep(reply, { grantsScope: false });
    notes.remark(`It got invalid_scope. ${registration}.`);
    return undefined;
  }

  /** The client's own token is served there. */
  private async served(path: string, { type }: Known, grant: Grant, notes: Notes): Promise<void> {
    const reply = await this.api.get(path, grant.token);
    if (!reply.ok && !isForbidden(reply) && !isGone(reply))
      throw new Troubled(`a request within the scope got ${statusOf(reply)}`);
    notes.keep(reply, { withinScope: recordsIn(reply, type).length > 0 });
  }
}
