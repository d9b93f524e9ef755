import { refuseNewerFormat } from '../base/format-version.js';
import { validate } from '../base/settings-schema.js';
import { parseSettings, type SettingsFile } from '../base/yaml.js';
import { isElement } from '../fhir/elements.js';
import { readExpectation } from './model.js';
import { SUITE_KEYS, type SuiteFile, suiteFile } from './schema.js';

export interface ParsedSuite {
  content: SuiteFile;
  fault: SettingsFile['fault'];
}

const KEY_BY_LETTERS = new Map(SUITE_KEYS.map((key) => [key.toLowerCase(), key]));

/** Reads a suite's YAML or JSON, and checks its shape. */
export function parseSuite(text: string, origin: string): ParsedSuite {
  const file = parseSettings(text, origin);
  refuseNewerFormat(file.data, 'suite', origin);
  // The path of each key that was respelled, back to what the file says, so that a fault finds its line.
  const written = new Map<string, string>();
  const respell = (value: unknown, path: PropertyKey[]): unknown => {
    if (Array.isArray(value)) return rejoin(value).map((item, index) => respell(item, [...path, index]));
    if (!isElement(value) || path[0] === 'searchParameters') return value;
    const entries = new Map<string, unknown>();
    for (const [key, item] of Object.entries(value)) {
      const proper = readExpectation(key)?.toLowerCase() ?? KEY_BY_LETTERS.get(key.trim().toLowerCase()) ?? key;
      if (entries.has(proper)) throw file.fault([...path, key], `"${proper}" is given twice. Put both in one list.`);
      if (proper !== key) written.set([...path, proper].join('\n'), key);
      entries.set(proper, respell(item, [...path, proper]));
    }
    return Object.fromEntries(entries);
  };
  const fault: SettingsFile['fault'] = (path, message) =>
    file.fault(
      path.map((part, at) => written.get(path.slice(0, at + 1).join('\n')) ?? part),
      message,
    );
  return { content: validate({ data: respell(file.data, []), fault }, suiteFile, SUITE_KEYS), fault };
}

/** In `[a(x,y), b]` YAML splits at the comma inside the brackets. */
function rejoin(items: unknown[]): unknown[] {
  const joined: unknown[] = [];
  for (const item of items) {
    const last = joined.at(-1);
    if (typeof last === 'string' && typeof item === 'string' && /\([^)]*$/.test(last) && !item.includes('('))
      joined[joined.length - 1] = `${last},${item}`;
    else joined.push(item);
  }
  return joined;
}
