import { AssayError } from '../base/errors.js';
import { child, type Element, elements, link, text } from '../fhir/elements.js';
import { isUrl } from '../http/target.js';
import { type TargetList, tellApart } from './list.js';

/** Why an Endpoint is not one to judge. */
function objectionTo({ address, status, connectionType }: Element): string | undefined {
  const kinds = elements(connectionType).flatMap((kind) =>
    [kind, ...elements(kind.coding)].flatMap(({ code }) => text(code) ?? []),
  );
  if (!isUrl(text(address) ?? '')) return 'has no http address';
  if (status === 'off' || status === 'entered-in-error') return `has the status ${status}`;
  return kinds.length && !kinds.some((kind) => /fhir.rest/i.test(kind)) ? 'is not for FHIR REST' : undefined;
}

/** The Endpoints of a Bundle, as vendors publish them, each named by itself or else by its Organization. */
export function readEndpoints(document: Element, origin: string, tell: (notice: string) => void): TargetList {
  const entries = document.resourceType === 'Bundle' ? elements(document.entry) : [{ resource: document }];
  const ofType = (type: string): { resource: Element; references: string[] }[] =>
    entries.flatMap(({ resource, fullUrl }: Element) =>
      elements(resource)
        .filter(({ resourceType }) => text(resourceType)?.toLowerCase() === type.toLowerCase())
        .map((each) => ({
          resource: each,
          references: [`${type}/${each.id}`, `urn:uuid:${each.id}`, String(fullUrl)],
        })),
    );
  const owners = new Map<string, string | undefined>();
  for (const { resource, references } of ofType('Organization'))
    for (const reference of [...references, ...elements(resource.endpoint).map(link)])
      if (reference && reference !== 'undefined' && !owners.has(reference)) owners.set(reference, text(resource.name));

  const targets = ofType('Endpoint').flatMap(({ resource, references }) => {
    const manager = link(resource.managingOrganization) ?? '';
    const name =
      text(resource.name) ??
      text(elements(resource.contained).find(({ resourceType }) => resourceType === 'Organization')?.name) ??
      [manager, ...references].map((reference) => owners.get(reference)).find(Boolean) ??
      text(child(resource, 'managingOrganization', 'display'));
    const objection = objectionTo(resource);
    if (objection)
      tell(`${origin}: the Endpoint ${name ?? text(resource.id) ?? 'with no name'} ${objection}, and is skipped.`);
    return objection ? [] : { name, url: text(resource.address) };
  });
  if (targets.length === 0) {
    const hint = /^(?:CapabilityStatement|Conformance)/.test(String(document.resourceType))
      ? ' A statement goes after --server.'
      : '';
    throw new AssayError(
      `${origin} is a FHIR ${document.resourceType}, with no Endpoint to judge.${hint || ' Give a Bundle of Endpoints.'}`,
    );
  }
  const distinct = tellApart(targets);
  return {
    data: { targets: distinct },
    fault: ([, index], message) =>
      new AssayError(`${origin}, Endpoint ${distinct[index as number]?.name ?? ''}: ${message}`),
  };
}
