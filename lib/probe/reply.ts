import type { Syntax } from '../fhir/document.js';
import { child, type Element, text } from '../fhir/elements.js';
import type { Step } from './observation.js';

/** A reply as probes see it. All but `step` may hold patient data. */
export interface Reply {
  /** 0 where none came. */
  status: number;
  ok: boolean;
  headers: Record<string, string>;
  syntax?: Syntax;
  resource?: Element;
  wasRedirected?: boolean;
  /** What may be kept of it. */
  step: Step;
}

/** The reply holds a FHIR resource that is not a complaint. */
export function isFhirAnswer({ ok, resource }: Reply): boolean {
  return ok && typeof resource?.resourceType === 'string' && resource.resourceType !== 'OperationOutcome';
}

export function isGone({ status }: Pick<Reply, 'status'>): boolean {
  return status === 404 || status === 410;
}

export function isForbidden({ status }: Pick<Reply, 'status'>): boolean {
  return status === 401 || status === 403;
}

export function statusOf({ status }: Pick<Reply, 'status'>): string {
  return status ? `HTTP ${status}` : 'no reply';
}

export function isSame(sample: Element): (resource: Element | undefined) => boolean {
  return (resource) => resource?.resourceType === sample.resourceType && resource?.id === sample.id;
}

export function pathOf({ resourceType, id }: Element): string {
  return `${resourceType}/${encodeURIComponent(String(id).toWellFormed())}`;
}

export function versionOf(resource: Element | undefined): string | undefined {
  return text(child(resource, 'meta', 'versionId'));
}
