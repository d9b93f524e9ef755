import { createHash } from 'node:crypto';
import type { Element } from '../../fhir/elements.js';
import type { Context } from '../context.js';
import type { Node } from '../node.js';
import type { Plan } from '../plan.js';
import { checkExtension } from './extensions.js';
import { isAbsolute, isBase64 } from './primitives.js';

/** What FHIR's text demands of some datatypes, beyond their definitions. */

type Check = (node: Node, context: Context, plan: Plan) => void;

const hasLaterEditions = (url: string, { library }: Context): boolean =>
  url.startsWith('http://terminology.hl7.org/') || library.isGiven('CodeSystem', url);

/** For a Coding or a Quantity. */
const checkCode: Check = (node, context) => {
  const { findings, terminology, library } = context;
  const { system: url, code, version } = node.value as Element;
  if (typeof url !== 'string' || url === '' || context.isTrial) return;
  if (!isAbsolute(url)) {
    findings.error(node, 'code-system', 'It must be an absolute URI.', { child: 'system', found: url });
    return;
  }

  const system = terminology.system(url);
  if (!system && url.includes('/ValueSet/') && library.has('ValueSet', url))
    findings.error(node, 'code-system', 'It must name a code system, and not a value set.', {
      child: 'system',
      found: url,
    });
  if (system?.isSupplement)
    findings.error(node, 'code-system', 'It must name a code system, and not a supplement.', {
      child: 'system',
      found: url,
    });
  if (!system?.isComplete || typeof code !== 'string' || system.has(code)) return;

  const isOtherEdition = version !== undefined && version !== system.version;
  const severity = isOtherEdition || (context.allowsLaterCodes && hasLaterEditions(url, context)) ? 'warning' : 'error';
  findings.add(severity, node, 'code', `It must be a code of ${url}.`, { child: 'code', found: code });
};

const checkIdentifier: Check = (node, { findings }) => {
  const { system, value } = node.value as Element;
  if (typeof system === 'string' && system !== '' && !isAbsolute(system))
    findings.error(node, 'identifier', 'It must be an absolute URI.', { child: 'system', found: system });
  if (system === 'urn:ietf:rfc:3986' && typeof value === 'string' && !isAbsolute(value))
    findings.error(node, 'identifier', 'With the system urn:ietf:rfc:3986, it must be a whole URI.', {
      child: 'value',
      found: value,
    });
};

const checkAttachment: Check = (node, { findings }) => {
  const { data, size, hash } = node.value as Element;
  if (typeof data !== 'string' || (size === undefined && hash === undefined) || !isBase64(data)) return;
  const bytes = Buffer.from(data, 'base64');
  if (typeof size === 'number' && size !== bytes.length)
    findings.error(node, 'attachment', 'It must be the number of bytes in data.', { child: 'size', found: size });
  if (typeof hash === 'string' && !createHash('sha1').update(bytes).digest().equals(Buffer.from(hash, 'base64')))
    findings.error(node, 'attachment', 'It must be the SHA-1 of data, in base64.', { child: 'hash', found: hash });
};

export const DATATYPE_CHECKS: ReadonlyMap<string, Check> = new Map([
  ['Coding', checkCode],
  ['Quantity', checkCode],
  ['Identifier', checkIdentifier],
  ['Attachment', checkAttachment],
  ['Extension', checkExtension],
]);
