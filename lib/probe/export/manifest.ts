import { decodeText } from '../../base/decode.js';
import { AssayError, attempt } from '../../base/errors.js';
import { parseJson } from '../../base/json.js';
import { type Element, elements, isElement, text } from '../../fhir/elements.js';
import { isResourceType } from '../../profile/definitions/shapes.js';
import type { Job } from './job.js';
import type { Exchange, Wire } from './wire.js';

/** The reply that ends an export. */

export interface ListedFile {
  url: string;
  /** Undefined where a file may mix types. */
  type?: string;
  list: (typeof LISTS)[number];
}

export interface Manifest {
  /** What is wrong with it, in words that hold nothing of it. */
  faults: string[];
  /** Undefined where they cannot all be told. */
  files?: ListedFile[];
  /** Undefined where it does not say. */
  requiresToken?: boolean;
  expires?: number;
  /** Its further pages, in Bulk Data 3. */
  next?: string;
}

const LISTS = ['output', 'error', 'deleted'] as const;
const INSTANT = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/;
const MOST_PAGES = 1000;

type Rule = [field: string, due: string, holds: (value: unknown) => boolean];
const isUrl = (value: unknown): boolean =>
  typeof value === 'string' && /^https?:\/\//i.test(value) && URL.canParse(value);
const isList = (value: unknown): boolean => Array.isArray(value) && value.every(isElement);

const FIELDS: Rule[] = [
  [
    'transactionTime',
    'an instant',
    (value) => typeof value === 'string' && INSTANT.test(value) && !Number.isNaN(Date.parse(value)),
  ],
  ['request', 'a text', (value) => typeof value === 'string' && value !== ''],
  ['requiresAccessToken', 'true or false', (value) => typeof value === 'boolean'],
  ['output', 'a list of files', isList],
  ['error', 'a list of files', isList],
  ['deleted', 'a list of files', (value) => value === undefined || isList(value)],
];

function faultsBy(rules: Rule[], holder: Element, prefix = ''): string[] {
  return rules
    .filter(([field, , holds]) => !holds(holder[field]))
    .map(([field, due]) => `${prefix}${field} ${holder[field] === undefined ? 'is missing' : `is not ${due}`}`);
}

function readManifest({ body, headers, url }: Exchange, version: number): Manifest {
  const content = attempt(() => parseJson(decodeText(body), 'It'));
  if (content instanceof AssayError || !isElement(content)) return { faults: ['it is no JSON object'] };

  // From version 3, files that are organized by patient mix types, and lists of errors need name none.
  const mayLackType = (list: string): boolean =>
    version >= 3 && (content.outputOrganizedBy !== undefined || list !== 'output');
  const rulesFor = (list: string): Rule[] => [
    ['url', 'an absolute URL', isUrl],
    [
      'type',
      'a resource type',
      (value) => (value === undefined ? mayLackType(list) : /^[A-Z][A-Za-z]+$/.test(String(value))),
    ],
    ['count', 'a whole number', (value) => value === undefined || (Number.isInteger(value) && Number(value) >= 0)],
  ];
  const entries = LISTS.flatMap((list) => elements(content[list]).map((entry) => ({ list, entry })));
  const faults = [
    ...(/json/i.test(headers['content-type'] ?? '') ? [] : ['its Content-Type is not JSON']),
    ...faultsBy(FIELDS, content),
    ...entries.flatMap(({ list, entry }) => faultsBy(rulesFor(list), entry, `${list}[].`)),
  ];
  const isFollowable =
    isList(content.output) &&
    entries.every(({ entry }) => typeof entry.url === 'string' && URL.canParse(entry.url, url));
  const toFile = ({ list, entry }: (typeof entries)[number]): ListedFile => ({
    list,
    url: new URL(String(entry.url), url).href,
    type: isResourceType(entry.type)
      ? entry.type
      : text(entry.type)
          ?.replace(/[^A-Za-z]/g, '')
          .slice(0, 40),
  });
  const next = elements(content.link).find(({ relation }) => relation === 'next')?.url;
  return {
    faults: [...new Set(faults)],
    files: isFollowable ? entries.map(toFile) : undefined,
    requiresToken: typeof content.requiresAccessToken === 'boolean' ? content.requiresAccessToken : undefined,
    expires: Date.parse(headers.expires ?? '') || undefined,
    next: isUrl(next) ? String(next) : undefined,
  };
}

/** With its further pages, if it has any. */
export async function wholeManifest(first: Exchange, version: number, job: Job, wire: Wire): Promise<Manifest> {
  const whole = readManifest(first, version);
  const asked = new Set<string>();
  for (let { next } = whole; next !== undefined && whole.files; ) {
    const mayGoOn = !asked.has(next) && asked.add(next).size < MOST_PAGES && job.clock.left > 0;
    const headers = { accept: 'application/json' };
    const reply =
      mayGoOn &&
      (await wire.send({ method: 'GET', url: next, label: "the manifest's next page", headers, withToken: true }));
    const page = reply && reply.status === 200 ? readManifest(reply, version) : undefined;
    whole.faults = [...new Set([...whole.faults, ...(page?.faults ?? [])])];
    whole.files = page?.files && [...whole.files, ...page.files];
    next = page?.next;
  }
  return whole;
}
