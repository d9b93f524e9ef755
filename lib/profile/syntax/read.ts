import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../base/decode.js';
import { AssayError, attempt } from '../../base/errors.js';
import { readJson } from './json.js';
import type { Parsed } from './layout.js';
import { readStrictXml } from './xml.js';

const NOT_UTF_8 = 'FHIR must be in UTF-8.';

/** One resource's text, told by its content to be JSON or XML. Throws where it does not parse. */
export function readResource(content: Buffer | string, origin: string): Parsed {
  const text = typeof content === 'string' ? content.replace(/^\uFEFF/, '') : decodeText(content);
  const first = /\S/.exec(text)?.[0];
  if (first === undefined) throw new AssayError(`${origin} is empty.`);
  const isOtherEncoding = typeof content !== 'string' && (!isUtf8(content) || content.subarray(0, 2).includes(0));
  const parsed = attempt(() => (first === '<' ? readStrictXml(text, origin) : readJson(text, origin)));
  if (parsed instanceof AssayError) throw isOtherEncoding ? new AssayError(NOT_UTF_8) : parsed;
  if (isOtherEncoding) parsed.faults.push({ path: '', key: 'syntax', message: NOT_UTF_8 });
  return parsed;
}
