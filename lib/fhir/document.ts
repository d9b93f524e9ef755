import { decodeText } from '../base/decode.js';
import { AssayError } from '../base/errors.js';
import { parseJson } from '../base/json.js';
import { bundled, type Element, isElement, text } from './elements.js';
import { outcomeText } from './outcome.js';
import type { Release } from './releases.js';

export type Syntax = 'json' | 'xml' | 'turtle' | 'html' | 'empty' | 'other';

/** The text of a file or reply, without the headers that `curl -i` leaves on top or a DOS end mark. */
export function documentText(bytes: Buffer): string {
  let content = decodeText(bytes).trimStart();
  while (/^HTTP\/[\d.]+ \d{3}/.test(content)) {
    const gap = /\r?\n\r*\n|\r\r/.exec(content);
    content = gap ? content.slice(gap.index).trimStart() : '';
  }
  return content.endsWith('\x1a') ? content.slice(0, -1) : content;
}

/** Told by content, since file names and Content-Type headers are often wrong. */
export function syntaxOf(content: string): Syntax {
  if (content === '') return 'empty';
  const head = content.slice(0, 20_000);
  if (/^(?:\{|\/[/*]|\[\s*(?:[[\]{"\d]|$))/.test(head)) return 'json';
  if (/^(?:@prefix|@base|prefix\s|base\s)/im.test(head) && !head.startsWith('<')) return 'turtle';
  if (/^<(?:https?|urn):[^\s>]*>\s+(?:a\s|<)|^(?:_:\w+|\[)\s*(?:a\s+)?<http/.test(head)) return 'turtle';
  if (!head.startsWith('<')) return 'other';
  const first = /<(?![?]|!--)!?(?:doctype\s+)?([\w:]+)/i.exec(head.replace(/<!--[\s\S]*?(?:-->|$)/g, ''))?.[1] ?? '';
  return /^(?:html|head|body|title|h1|script|meta|div|p|pre)$/.test(first) || /^html$/i.test(first) ? 'html' : 'xml';
}

/** A gzip or tar file, as a FHIR package is. */
export function isArchive(bytes: Buffer): boolean {
  return (bytes[0] === 0x1f && bytes[1] === 0x8b) || bytes.toString('latin1', 257, 262) === 'ustar';
}

const NOT_FHIR = {
  html: 'is an HTML page, not a FHIR resource. It may be a login page or a portal: check the address',
  empty: 'is empty. Check its source',
  other: 'is not JSON, XML or Turtle. Check its source',
};

/** The forgiving reader of FHIR in any syntax; the validator has a strict one. `release` is for resources that do not state their own. */
export async function readDocument(bytes: Buffer, origin: string, release?: Release): Promise<Element> {
  const content = documentText(bytes);
  const syntax = syntaxOf(content);
  if (syntax === 'xml') return (await import('./read-xml.js')).readXml(content, origin, release);
  if (syntax === 'turtle') return (await import('./read-turtle.js')).readTurtle(content, origin, release);
  if (syntax !== 'json') throw new AssayError(`${origin} ${NOT_FHIR[syntax]}.`);
  const parsed = parseJson(content, origin);
  if (!isElement(parsed))
    throw new AssayError(`${origin} is JSON, but not a FHIR resource: it is not an object. Check its source.`);
  return parsed;
}

/** The document itself, or the one resource of the wanted types in it if it is a Bundle. */
export function findResource(document: Element, types: readonly string[], origin: string): Element {
  const type = text(document.resourceType);
  if (type && types.includes(type)) return document;
  const found =
    type === 'Bundle' ? bundled(document).filter((each) => types.includes(each.resourceType as string)) : [];
  if (found.length === 1) return found[0] as Element;
  if (found.length > 1)
    throw new AssayError(
      `${origin} is a Bundle of ${found.length} ${types[0]} resources. Save the one that you mean on its own.`,
    );
  const said = outcomeText(document);
  const what = type ? `a resource of type ${type}${said && ` ("${said}")`}` : 'JSON with no resourceType';
  throw new AssayError(`${origin} is ${what}, not a ${types[0]}. Check that it is the right file or base URL.`);
}
