/** Finds what is left of a secret that a server has cut short, put in capitals or wrapped over lines. */

const WINDOW = 8;
const RADIX = 36;
const WINDOW_RANGE = RADIX ** (WINDOW - 1);
const TAIL_RANGE = RADIX ** 3;
/** Escapes and markup that a wrapped text gains, and whose letters are no part of it. */
const FILLER = /\\+u[\da-f]{4}|\\+[nrt]|%[\da-f]{2}|&#?\w{1,6};|<w?br ?\/?>/iy;
const FILLER_STARTS = new Set([...'\\%&<'].map((mark) => mark.charCodeAt(0)));
/** A piece never reaches from one text of a document into the next, or into a name. */
const TEXT_ENDS = new Set([...'"<>'].map((mark) => mark.charCodeAt(0)));

/** The value of each letter or digit, whatever its case; -1 for any other byte. */
const DIGITS = Int8Array.from({ length: 256 }, (_, code) => {
  const character = String.fromCharCode(code);
  return /[a-z\d]/i.test(character) ? Number.parseInt(character, RADIX) : -1;
});

/** Calls back for each run of eight letters and digits, with its key and where in the text it starts and ends. */
function eachWindow(text: string, visit: (key: number, tail: number, start: number, end: number) => void): void {
  const starts = new Int32Array(WINDOW);
  const digits = new Int8Array(WINDOW);
  let [key, tail, count] = [0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const digit = DIGITS[code] ?? -1;
    if (digit < 0) {
      FILLER.lastIndex = at;
      if (FILLER_STARTS.has(code) && FILLER.test(text)) at = FILLER.lastIndex - 1;
      else if (TEXT_ENDS.has(code)) {
        [key, tail, count] = [0, 0, 0];
        digits.fill(0);
      }
      continue;
    }
    const slot = count++ % WINDOW;
    key = (key - (digits[slot] as number) * WINDOW_RANGE) * RADIX + digit;
    tail = (tail * RADIX + digit) % TAIL_RANGE;
    digits[slot] = digit;
    starts[slot] = at;
    if (count >= WINDOW) visit(key, tail, starts[count % WINDOW] as number, at + 1);
  }
}

export interface Fragment {
  start: number;
  end: number;
  /** How many letters and digits it has, and how many the whole secret has. */
  size: number;
  secretSize: number;
}

export class FragmentFinder {
  private readonly secretSizes = new Map<number, number>();
  /** Rules out nearly every window without a look in the map. */
  private readonly tails = new Uint8Array(TAIL_RANGE);

  add(secret: string): void {
    const bare = secret.replace(/[^a-z\d]/gi, '');
    eachWindow(bare, (key, tail) => {
      this.secretSizes.set(key, bare.length);
      this.tails[tail] = 1;
    });
  }

  find(text: string): Fragment[] {
    const fragments: Fragment[] = [];
    let open: Fragment | undefined;
    eachWindow(text, (key, tail, start, end) => {
      const secretSize = this.tails[tail] ? this.secretSizes.get(key) : undefined;
      if (secretSize === undefined) open = undefined;
      else if (open && start < open.end) Object.assign(open, { end, size: open.size + 1 });
      else {
        open = { start, end, size: WINDOW, secretSize };
        fragments.push(open);
      }
    });
    return fragments;
  }
}
