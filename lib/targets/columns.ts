/** What the headings of a list of vendors mean. */

export interface Column {
  /** Its place in a target, such as `auth.token`. */
  path: string;
  /** Of several columns for one place, the highest counts. */
  rank: number;
  /** From a heading such as "token env". */
  namedBy?: string;
}

/** By heading, in lower-case letters alone. */
const EXACT: Record<string, string> = {
  file: 'file',
  auth: 'auth.type',
  authtype: 'auth.type',
  token: 'auth.token',
  bearertoken: 'auth.token',
  username: 'auth.username',
  user: 'auth.username',
  password: 'auth.password',
  header: 'auth.header',
  key: 'auth.key',
  apikey: 'auth.key',
  clientid: 'auth.clientId',
  clientsecret: 'auth.clientSecret',
  privatekey: 'auth.privateKey',
  keyid: 'auth.keyId',
  tokenurl: 'auth.tokenUrl',
  tokenendpoint: 'auth.tokenUrl',
  scope: 'auth.scope',
  headers: 'headers',
  ca: 'tls.ca',
  cert: 'tls.cert',
  certkey: 'tls.key',
  insecure: 'tls.insecure',
  patient: 'patient',
  data: 'data',
  groupid: 'group',
};

/** From this rank on, a column holds names that the user chose. Below it are those of a published list, which repeat. */
export const OWN_NAME = 2;

const PATTERNS: [heading: RegExp, path: string, rank: number][] = [
  [/^(?:name|vendor|target)$/, 'name', OWN_NAME],
  [
    /^(?:organi[sz]ations?|org|apiinformationsource|vendor|target|server|endpoint|site|practice|facility)(?:names?)?$/,
    'name',
    1,
  ],
  [/^(?:company|customer|provider|product|supplier|developer|certifiedapideveloper)(?:name)?$/, 'name', 0],
  [
    /^(?:[a-z]*fhir(?:r|stu|dstu|rb)?(?:api|server|service|base|endpoint|patientfacing)*(?:url|uri|endpoint|address|base|server)r?)$/,
    'url',
    2,
  ],
  [
    /^(?:(?:service|api)?base(?:url|uri)|(?:api|server|endpoint|service)(?:url|uri|address)|(?:api)?endpoint)$/,
    'url',
    1,
  ],
  [/^(?:url|uri|server)$/, 'url', 0],
];

export const CREDENTIAL_HEADINGS: readonly string[] = Object.keys(EXACT).filter((name) =>
  /^(?:auth|tls)\./.test(EXACT[name] as string),
);

export function lettersOf(heading: string): string {
  return heading.toLowerCase().replace(/[^a-z]/g, '');
}

export function columnOf(heading: string): Column | undefined {
  const letters = lettersOf(heading);
  if (Object.hasOwn(EXACT, letters)) return { path: EXACT[letters] as string, rank: 0 };
  // "Server" and "Endpoint" fit a name too, and are addresses.
  const fitting = PATTERNS.filter(([pattern]) => pattern.test(letters) && !heading.includes('://'));
  const [, path, rank = 0] = fitting.find((each) => each[1] === 'url') ?? fitting[0] ?? [];
  if (path) return { path, rank };
  const [, stem = '', namedBy] = /^(.+)(env|file)$/.exec(letters) ?? [];
  return Object.hasOwn(EXACT, stem) ? { path: EXACT[stem] as string, rank: 0, namedBy } : undefined;
}

export function isHeading(cells: string[]): boolean {
  return cells.some((cell) => ['url', 'file'].includes(columnOf(cell)?.path as string));
}
