import { isUtf8 } from 'node:buffer';

/** Text from bytes as people save them: UTF-8, UTF-16 or UTF-32, with or without a mark, or else Windows-1252. */
export function decodeText(bytes: Buffer): string {
  return decode(bytes).replace(/^\uFEFF+/, '');
}

/** What to tell of a file that is not UTF-8, and reads badly as Windows-1252. */
export function encodingNotice(bytes: Buffer, origin: string): string | undefined {
  const isGarbled = !isUtf8(bytes) && /[\u0080-\u00FF\u0152-\u02DC\u2013-\u2122]{3}|\uFFFD/.test(decodeText(bytes));
  return isGarbled ? `${origin} is not in UTF-8, so its names may be garbled. Save it as UTF-8.` : undefined;
}

function decode(bytes: Buffer): string {
  const [first, second, third, fourth] = bytes;
  if (first === 0 && second === 0) return decodeUtf32(bytes, 'readUInt32BE');
  if (third === 0 && fourth === 0) return decodeUtf32(bytes, 'readUInt32LE');
  if ((first === 0xff && second === 0xfe) || second === 0) return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || first === 0) return new TextDecoder('utf-16be').decode(bytes);
  if (isUtf8(bytes) || (first === 0xef && second === 0xbb) || isMostlyUtf8(bytes)) return bytes.toString('utf8');
  const declared = /^\s*<\?xml[^>]*encoding=["'](iso-8859-\d+|windows-125\d)["']/i.exec(
    bytes.toString('latin1', 0, 200),
  );
  try {
    return decodeCodePage(bytes, declared?.[1] ?? 'windows-1252');
  } catch {
    return decodeCodePage(bytes, 'windows-1252');
  }
}

/** One stray byte must not turn every other accent of a UTF-8 file into nonsense. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const accents = bytes.toString('utf8', 0, 1_000_000).match(/\P{ASCII}/gu) ?? [];
  return accents.filter((character) => character === '\uFFFD').length * 2 < accents.length;
}

function decodeCodePage(bytes: Buffer, name: string): string {
  // Without `stream`, some Node releases read Windows-1252 as Latin-1 and lose its quotes and dashes.
  return new TextDecoder(name).decode(bytes, { stream: true });
}

function decodeUtf32(bytes: Buffer, read: 'readUInt32BE' | 'readUInt32LE'): string {
  const units = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = bytes[read](at);
    if (point <= 0xffff) length = units.writeUInt16LE(point, length);
    else length += units.write(point <= 0x10ffff ? String.fromCodePoint(point) : '\uFFFD', length, 'utf16le');
  }
  return units.toString('utf16le', 0, length);
}
