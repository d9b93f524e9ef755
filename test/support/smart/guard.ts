import { outcome } from '../clinic/server.js';

/** Holds requests for FHIR data to the scopes of a grant, `{ scope, patient }`. */

const V1 = { read: 'rs', '*': 'cruds' };

function scopesOn(type, right, { scope }, has) {
  return scope.split(' ').flatMap((each) => {
    const [, level, own, rights, category] = /^(\w+)\/([\w*]+)\.([\w*]+)(?:\?category=(.*))?$/.exec(each) ?? [];
    const given = has('lets .r search') && rights === 'r' ? 'rs' : (V1[rights] ?? rights);
    const isDead = has('takes v1 scopes and serves nothing') && rights === 'read';
    const fits = level && !isDead && ([type, '*'].includes(own) || has('ignores types')) && given.includes(right);
    return fits ? { level, category: has('ignores granular scopes') ? undefined : category } : [];
  });
}

function allows({ level, category }, record, grant, has) {
  const owner =
    record.resourceType === 'Patient'
      ? `Patient/${record.id}`
      : (record.subject ?? record.patient ?? record.beneficiary)?.reference;
  const isOwn =
    level !== 'patient' ||
    !owner?.startsWith('Patient/') ||
    owner === `Patient/${grant.patient}` ||
    has('ignores the patient');
  const codes = [record.category ?? []]
    .flat()
    .flatMap(({ coding = [] }) => coding.map(({ system, code }) => `${system}|${code}`));
  return isOwn && (category === undefined || codes.includes(category));
}

export function guarded(request, next, grant, has) {
  if (!grant && has('tells of a missing token in a Bundle')) {
    const resource = { resourceType: 'OperationOutcome', issue: [{ severity: 'error', code: 'login' }] };
    return { resourceType: 'Bundle', type: 'searchset', entry: [{ resource, search: { mode: 'outcome' } }] };
  }
  if (!grant) return has('needs no token') ? next() : outcome(401, 'login');
  const [, type, id] = request.path.split('/');
  const scopes = scopesOn(type, id === undefined || id === '_search' ? 's' : 'r', grant, has);
  if (scopes.length === 0)
    return has('answers 404 for what is forbidden') ? outcome(404, 'not-found') : outcome(403, 'forbidden');

  const reply = next();
  const body = reply?.body ?? reply;
  const isAllowed = (record) =>
    record.resourceType !== type || scopes.some((scope) => allows(scope, record, grant, has));
  if (body?.resourceType !== 'Bundle')
    return !body?.resourceType || isAllowed(body) ? reply : outcome(403, 'forbidden');
  const entry = (body.entry ?? []).filter(({ resource }) => !resource || isAllowed(resource));
  return entry.length === (body.entry?.length ?? 0) ? reply : { ...body, total: undefined, entry };
}
