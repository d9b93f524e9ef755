import { escapeEntities } from '../base/text.js';
import type { HttpReply } from './exchange.js';

export const REDACTED = '[redacted]';

/** Could as well be a word of a statement ("test", "Patient"), where masking it would change a verdict. */
function isOrdinaryWord(secret: string): boolean {
  return secret.length < 6 || /^[A-Za-z][a-z-]{0,10}$/.test(secret);
}

function spellings(secret: string): string[] {
  const bytes = Buffer.from(secret);
  const json = JSON.stringify(secret).slice(1, -1);
  const encoded = encodeURIComponent(secret);
  const markup = escapeEntities(secret);
  // Inside a longer Base64 text, a secret is spelled in one of three ways, by its offset.
  const base64 = [0, 1, 2].map((offset) => {
    const whole = Buffer.concat([Buffer.alloc(offset), bytes]).toString('base64');
    return whole.slice(offset && offset + 1, Math.floor(((offset + bytes.length) * 4) / 3));
  });
  const encodings = [
    bytes.toString('base64'),
    bytes.toString('base64url'),
    ...base64,
    ...base64.map((each) => each.replaceAll('+', '-').replaceAll('/', '_')),
    bytes.toString('hex'),
    bytes.toString('hex').toUpperCase(),
  ];
  const unicodeEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return [
    secret,
    json,
    JSON.stringify(json).slice(1, -1),
    json.replaceAll('/', '\\/'),
    json.replace(/[^ -~]/g, unicodeEscape),
    json.replace(/[^ -~]|[<>&='+]/g, unicodeEscape),
    encoded,
    encoded.replace(/%[0-9A-F]{2}/g, (escaped) => escaped.toLowerCase()),
    new URLSearchParams({ s: secret }).toString().slice(2),
    markup,
    markup.replaceAll('&#39;', '&apos;'),
    ...encodings.filter((each) => each.length >= 8),
  ];
}

/**
 * Masks secrets in a reply before anything reads it, so that no later step can cut, re-encode or print one.
 * A secret that is an ordinary word is masked only in error replies, on which no verdict rests.
 */
export class Secrets {
  private readonly forms = new Map<string, { everywhere: boolean }>();

  add(secret: string | undefined): void {
    if (!secret) return;
    for (const form of spellings(secret))
      this.forms.set(form, { everywhere: form !== secret ? !isOrdinaryWord(form) : !isOrdinaryWord(secret) });
  }

  private applicable(all: boolean): string[] {
    const forms = [...this.forms].filter(([form, { everywhere }]) => everywhere || (all && form.length > 2));
    return forms.map(([form]) => form).sort((left, right) => right.length - left.length);
  }

  mask(text: string, all = true): string {
    return this.applicable(all).reduce((masked, form) => masked.replaceAll(form, REDACTED), text);
  }

  maskReply(reply: HttpReply): HttpReply {
    if (this.forms.size === 0) return reply;
    const all = reply.status >= 400;
    let { body } = reply;
    for (const form of this.applicable(all)) {
      for (const encoding of ['utf8', 'utf16le'] as const) {
        if (!body.includes(form, 0, encoding)) continue;
        const [from, to] = [form, REDACTED].map((each) => Buffer.from(each, encoding).toString('latin1')) as [
          string,
          string,
        ];
        body = Buffer.from(body.toString('latin1').replaceAll(from, to), 'latin1');
      }
    }
    const headers = Object.entries(reply.headers).map(([name, value]) => [name, this.mask(value, all)]);
    return { ...reply, body, headers: Object.fromEntries(headers) };
  }
}
