import { type Element, link, text } from '../../fhir/elements.js';
import { localPath } from '../../search/references.js';
import { isFhirAnswer, isForbidden, isGone, pathOf, statusOf } from '../reply.js';
import type { Notes } from '../trial.js';
import { Troubled, Untried } from '../undecided.js';
import { type Api, recordsIn } from './api.js';
import type { Authority } from './authority.js';
import { type Grant, grantOf, readRights, type Way } from './way.js';

function isPatientsAlone({ scopes }: Grant): boolean {
  return (
    scopes.some((scope) => scope.startsWith('patient/')) && !scopes.some((scope) => /^(?:user|system)\//.test(scope))
  );
}

async function patientsGrant(way: Way): Promise<Grant> {
  const sound = await way.sound();
  const scope = `patient/*.${readRights(sound.scopes)}`;
  const grant = isPatientsAlone(sound) ? sound : grantOf(await way.obtain(scope), scope);
  if (!grant || !isPatientsAlone(grant)) throw new Untried('no token with patient-level scopes alone was granted');
  return grant;
}

/** `others` gives the grants that may be able to read that patient. */
export async function judgeOtherPatient(
  { setup }: Authority,
  api: Api,
  way: Way,
  others: () => Promise<Grant[]>,
  notes: Notes,
): Promise<void> {
  const id = setup.target.otherPatient?.replace(/^Patient\//, '');
  if (!id) throw new Untried('no other patient is known, and none is guessed. Give otherPatient in the targets file');
  const grant = await patientsGrant(way);
  const own = text(grant.reply.body.patient)?.replace(/^Patient\//, '');
  if (own === undefined) throw new Untried('the token does not tell whose it is');
  if (own === id) throw new Untried("otherPatient is the launch's own patient. Give another");
  const control = await api.firstServed(grant.token, own);
  if (!isFhirAnswer(control.reply) || !control.path.startsWith('Patient/'))
    throw new Troubled('the token cannot read its own patient');

  const path = pathOf({ resourceType: 'Patient', id });
  const read = await api.get(path, grant.token);
  if (recordsIn(read, 'Patient').some((record) => record.id === id)) return notes.keep(read, { keepsOthersOut: false });
  // In a form that works for the token's own patient.
  const known = await api.clinical(grant).catch((error) => {
    if (!(error instanceof Untried)) throw error;
  });
  const { type = 'Observation', search: sound = 'Observation?patient=' } = known ?? {};
  const search = await api.get(sound.replace(/patient=[^&]*/, `patient=${encodeURIComponent(id)}`), grant.token);
  const isOthers = ({ subject, patient }: Element): boolean =>
    localPath(link(subject ?? patient), setup.target.location) === path;
  if (recordsIn(search, type).some(isOthers)) return notes.keep(search, { keepsOthersOut: false });
  if (search.status === 0 || search.status >= 429)
    throw new Troubled(`a search for the other patient's records got ${statusOf(search)}`);

  if (!isForbidden(read) && !isGone(read)) throw new Troubled(`the read of the other patient got ${statusOf(read)}`);
  const reads = isGone(read) ? await Promise.all((await others()).map(({ token }) => api.get(path, token))) : undefined;
  if (reads && !reads.some(isFhirAnswer))
    throw new Troubled(`the other patient got ${statusOf(read)}, and no other credential shows that it exists`);
  notes.keep(read, { keepsOthersOut: true });
}
