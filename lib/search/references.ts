import { child, link } from '../fhir/elements.js';
import { certainly, type Match } from './certainty.js';
import type { Value } from './parameters.js';
import { matchUri } from './strings.js';

const LOCAL = /^([A-Z][A-Za-z]+\/[\w.-]+)(?:\/_history\/[\w.-]+)?$/;

/** `Type/id`, if the reference leads to the server at `base`. */
export function localPath(reference: string | undefined, base: string): string | undefined {
  const relative = reference?.startsWith(`${base}/`) ? reference.slice(base.length + 1) : reference;
  return LOCAL.exec(relative ?? '')?.[1];
}

export function targetOf({ type, value }: Value, base: string): string | undefined {
  return type === 'Reference' ? localPath(link(value), base) : undefined;
}

export function matchReference(written: string, value: Value, base: string): Match {
  if (value.type !== 'Reference') return matchUri(written, value);
  const held = link(value.value);
  // A server may resolve a reference by identifier, or know one that it does not show.
  if (held === undefined)
    return child(value.value, 'identifier') || child(value.value, 'extension') ? 'may' : 'must-not';
  if (held === written) return 'must';

  const [own, asked] = [localPath(held, base), localPath(written, base)];
  const id = (asked ?? written).split('/').at(-1);
  // A server may go by several addresses.
  if (!own || (!asked && written.includes('/'))) return held.split(/[/#]/).includes(id ?? '') ? 'may' : 'must-not';
  const isSame = asked ? own === asked : own.endsWith(`/${written}`);
  return isSame && written.includes('/_history/') ? 'may' : certainly(isSame);
}
