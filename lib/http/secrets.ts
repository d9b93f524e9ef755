import type { HttpReply } from './exchange.js';

export const REDACTED = '[redacted]';

const ENTITY_NAMES: Record<string, string> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', "'": 'apos' };

/** Could as well be a word of a statement ("test", "Patient"), where masking it would change a verdict. */
function isOrdinaryWord(secret: string): boolean {
  return secret.length < 6 || /^[A-Za-z][a-z-]{0,10}$/.test(secret);
}

function encodings(secret: string): string[] {
  const bytes = Buffer.from(secret);
  // Inside a longer Base64 text, a secret is spelled in one of three ways, by its offset.
  const base64 = [0, 1, 2].map((offset) => {
    const whole = Buffer.concat([Buffer.alloc(offset), bytes]).toString('base64');
    return whole.slice(offset && offset + 1, Math.floor(((offset + bytes.length) * 4) / 3));
  });
  const all = [bytes.toString('base64'), ...base64].flatMap((each) => [
    each,
    each.replaceAll('+', '-').replaceAll('/', '_'),
  ]);
  return [...all, bytes.toString('hex'), bytes.toString('hex').toUpperCase()].filter((each) => each.length >= 8);
}

function hex(code: number, width: number): string {
  return code
    .toString(16)
    .padStart(width, '0')
    .replace(/[a-f]/g, (digit) => `[${digit}${digit.toUpperCase()}]`);
}

/** Matches, in bytes read as Latin-1, a text whose punctuation is each written as it is or escaped for JSON, a URL or XML. */
function patternOf(text: string): string {
  return text.replace(/[^A-Za-z0-9]/gu, (character) => {
    const [bytes, point] = [[...Buffer.from(character)], character.codePointAt(0) as number];
    const ways = [
      `\\\\{0,3}${bytes.map((byte) => `\\x${byte.toString(16).padStart(2, '0')}`).join('')}`,
      bytes.map((byte) => `%(?:25)?${hex(byte, 2)}`).join(''),
      character
        .split('')
        .map((unit) => `\\\\{1,2}u${hex(unit.charCodeAt(0), 4)}`)
        .join(''),
      `&#${point};|&#x0*${hex(point, 1)};`,
      point > 127 && point < 256 && `\\x${point.toString(16)}`,
      character === ' ' && '\\+',
      ENTITY_NAMES[character] && `&${ENTITY_NAMES[character]};`,
    ];
    return `(?:${ways.filter(Boolean).join('|')})`;
  });
}

/**
 * Masks secrets in a reply before anything reads it, so that no later step can cut, re-encode or print one.
 * A secret that is an ordinary word is masked only in error replies, on which no verdict rests.
 */
export class Secrets {
  private readonly forms = new Map<string, RegExp>();

  add(secret: string | undefined): void {
    for (const form of secret && secret.length > 2 ? [secret, ...encodings(secret)] : [])
      this.forms.set(form, new RegExp(patternOf(form), 'g'));
  }

  private maskBytes(bytes: Buffer, all: boolean): Buffer {
    // The longest first, since one secret may hold another.
    const forms = [...this.forms]
      .filter(([form]) => all || !isOrdinaryWord(form))
      .sort(([left], [right]) => right.length - left.length);
    const inUtf16 = (text: string): string => Buffer.from(text, 'utf16le').toString('latin1');
    const isUtf16 = bytes.subarray(0, 4).includes(0);
    const masked = forms.reduce(
      (text, [form, pattern]) =>
        (isUtf16 ? text.replaceAll(inUtf16(form), inUtf16(REDACTED)) : text).replace(pattern, REDACTED),
      bytes.toString('latin1'),
    );
    return Buffer.from(masked, 'latin1');
  }

  mask(text: string, all = true): string {
    return this.maskBytes(Buffer.from(text), all).toString();
  }

  maskReply(reply: HttpReply): HttpReply {
    if (this.forms.size === 0) return reply;
    const all = reply.status >= 400;
    const headers = Object.entries(reply.headers).map(([name, value]) => [name, this.mask(value, all)]);
    return {
      ...reply,
      body: this.maskBytes(reply.body, all),
      headers: Object.fromEntries(headers),
      redirectedTo: reply.redirectedTo && this.mask(reply.redirectedTo, all),
    };
  }
}
