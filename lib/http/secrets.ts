import type { HttpReply } from './exchange.js';
import { type Fragment, FragmentFinder } from './fragments.js';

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

/** In a sound reply, a few plain words that a secret happens to share are left alone. */
function isTelling({ size, secretSize }: Fragment, piece: string): boolean {
  return size >= 20 || (size >= 12 && (/\d/.test(piece) || size >= secretSize * 0.75));
}

/** Tags and escapes stay, so that the document can still be read. */
function redact(piece: string): string {
  return piece.replace(/\\+u[\da-f]{4}|\\+.|&#?\w{1,6};|<[^<>]*>|([\w+/=.~%-]+)/gi, (whole, word) =>
    word ? REDACTED : whole,
  );
}

/**
 * Masks secrets in a reply before anything reads it, so that no later step can cut, re-encode or print one.
 * A secret that is an ordinary word is masked only in error replies, on which no verdict rests.
 */
export class Secrets {
  private readonly forms = new Map<string, RegExp>();

  private readonly fragments = new FragmentFinder();

  add(secret: string | undefined): void {
    this.addWhole(secret);
    if (secret && !isOrdinaryWord(secret)) this.fragments.add(secret);
  }

  /** For a secret joined to what is no secret, such as a user's name. Only the whole of it is masked. */
  addWhole(secret: string | undefined): void {
    if (!secret || secret.length <= 2) return;
    for (const form of [secret, ...encodings(secret)])
      this.forms.set(form, new RegExp(patternOf(form), /\d/.test(form) ? 'gi' : 'g'));
    this.fragments.add(Buffer.from(secret).toString('base64'));
  }

  private maskFragments(text: string, all: boolean): string {
    let [masked, from] = ['', 0];
    for (const fragment of this.fragments.find(text)) {
      const start = Math.max(from, fragment.start);
      const piece = text.slice(start, fragment.end);
      if (!all && !isTelling(fragment, piece)) continue;
      masked += text.slice(from, start) + redact(piece);
      from = fragment.end;
    }
    return masked + text.slice(from);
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
        (isUtf16 ? text.replaceAll(inUtf16(form), inUtf16(REDACTED)) : text).replace(
          all ? new RegExp(pattern, 'gi') : pattern,
          REDACTED,
        ),
      bytes.toString('latin1'),
    );
    return Buffer.from(isUtf16 ? masked : this.maskFragments(masked, all), 'latin1');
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
