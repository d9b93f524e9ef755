import { createHash } from 'node:crypto';
import { Unsupported } from '../faults.js';

/** The predefined `${…}` of Touchstone's testing guide. */

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const DIGITS = '0123456789';
const ALPHABETS: Record<string, string> = { C: LETTERS, D: DIGITS, CD: LETTERS + DIGITS };
const SECONDS: Record<string, number> = { d: 86_400, D: 86_400, H: 3600, h: 3600, m: 60, s: 1 };
const MONTHS: Record<string, number> = { y: 12, Y: 12, M: 1 };
const MOMENT = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d:\d\d)(\.\d+)?(Z|[+-]\d\d:\d\d)?)?$/;

/** The 31st of January and a month is the last day of February. */
function addMonths(date: Date, months: number): void {
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months + 1, 0);
  date.setUTCDate(Math.min(day, date.getUTCDate()));
}

/** `offsets` are units and amounts in turn. A time keeps its zone. Undefined if they or `from` are malformed. */
export function shifted(from: string, offsets: string[], withTime: boolean): string | undefined {
  const [, day, time = '00:00:00', fraction = '', zone = 'Z'] = MOMENT.exec(from) ?? [];
  const date = new Date(`${day}T${time}Z`);
  for (let at = 0; at < offsets.length; at += 2) {
    const [unit = '', amount = ''] = offsets.slice(at, at + 2).map((part) => part.replaceAll(' ', ''));
    if (!/^[+-]?\d+$/.test(amount) || !/^[yYMdDHhms]$/.test(unit)) return undefined;
    if (MONTHS[unit]) addMonths(date, Number(amount) * MONTHS[unit]);
    else date.setTime(date.getTime() + Number(amount) * Number(SECONDS[unit]) * 1000);
  }
  if (!(date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999)) return undefined;
  return withTime ? date.toISOString().slice(0, 19) + fraction + zone : date.toISOString().slice(0, 10);
}

/** The variable that `${DATE, T, …}` counts from. */
export function dateVariableOf(placeholder: string): string | undefined {
  return /^DATE(?:TIME)?\s*,([^,]+)/.exec(placeholder)?.[1]?.trim();
}

export class Placeholders {
  /** Some value was random, so only the seed repeats this run. */
  usedSeed = false;
  private uuids = 0;
  private readonly now = `${new Date().toISOString().slice(0, 19)}Z`;

  /** `scope` tells one script's UUIDs from another's. Letters and digits are the same in all scripts of a run. */
  constructor(
    private readonly seed: string,
    private readonly scope: string,
  ) {}

  /** Undefined for what is no placeholder. `variable` gives the value that a relative date counts from. */
  valueOf(placeholder: string, variable: (name: string) => string): string | undefined {
    const [name = '', ...parts] = placeholder.split(',').map((part) => part.trim());
    const [, kind = '', length] = /^(CD|C|D)([1-9]|1\d|20)$/.exec(placeholder) ?? [];
    if (ALPHABETS[kind]) return this.characters(placeholder, ALPHABETS[kind], Number(length));
    if (/^UUID(?:-ST)?(?:-NODASH)?$/.test(placeholder)) return this.uuid(placeholder);
    const base = dateVariableOf(placeholder);
    if (base === undefined && !/^CURRENTDATE(?:TIME)?$/.test(name)) return undefined;

    const withTime = name.endsWith('TIME');
    const value = base ? shifted(variable(base), parts.slice(1), withTime) : shifted(this.now, parts, withTime);
    if (value !== undefined) return value;
    throw new Unsupported(
      'variable',
      `The placeholder \${${placeholder}} needs a date, then pairs of a unit (y, M, d, H, m or s) and a whole number.`,
    );
  }

  private bytes(label: string): Buffer {
    this.usedSeed = true;
    return createHash('sha256').update(`${this.seed}\n${label}`).digest();
  }

  private characters(name: string, alphabet: string, length: number): string {
    const bytes = [...this.bytes(name).subarray(0, length)];
    // No leading zero, so that digits are a number in JSON too.
    const from = (at: number): string => (at === 0 ? alphabet.replace('0', '') : alphabet);
    return bytes.map((byte, at) => from(at)[byte % from(at).length]).join('');
  }

  private uuid(name: string): string {
    const hex = this.bytes(`${this.scope}\n${this.uuids++}`).toString('hex');
    const groups = [
      hex.slice(0, 8),
      hex.slice(8, 12),
      `4${hex.slice(13, 16)}`,
      `8${hex.slice(17, 20)}`,
      hex.slice(20, 32),
    ];
    return (name.includes('-ST') ? 'urn:uuid:' : '') + groups.join(name.includes('NODASH') ? '' : '-');
  }
}
