import { z } from 'zod';

const word = z.string().min(1);
const label = z.union([word, z.number()], { error: 'expected text' });

const NAMED = 'name the secret, as { env: NAME } or { file: path }; it may not be written here';
const secret = z
  .union([z.strictObject({ env: word }), z.strictObject({ file: word })], { error: NAMED })
  .meta({ id: 'secret' });
/** PEM material: a path, or named like a secret. */
const pem = z.union([word, secret], { error: 'expected a path, { env: NAME } or { file: path }' });
const oauth = { clientId: label, tokenUrl: z.url({ protocol: /^https?$/ }).optional(), scope: word.optional() };

const httpUrl = z.url({ protocol: /^https?$/ });
const app = { ...oauth, clientSecret: secret.optional(), privateKey: pem.optional(), keyId: label.optional() };

const optional = z.boolean().optional().describe('Passed over where nothing matches');
const typed = z.union([label, secret]);
const STEPS = [
  z.strictObject({ fill: word, with: typed, optional }),
  z.strictObject({ select: word, with: typed, optional }),
  z.strictObject({ click: word, optional }),
  z.strictObject({ check: word, optional }),
  z.strictObject({ uncheck: word, optional }),
] as const;
const login = z
  .array(z.union(STEPS, { error: 'expected fill or select, with "with"; or click, check or uncheck' }))
  .meta({ id: 'login', description: 'Steps for a headless browser, each with a selector' });
const ehrLaunch = z.strictObject({
  trigger: z.union([httpUrl, secret]).optional().describe('An address that makes the EHR launch the app'),
  launchUri: word.optional().describe('The default is /launch, beside the redirectUri'),
  login: login.optional(),
});

const AUTH = [
  z.strictObject({
    type: z.literal('smart-launch'),
    ...app,
    redirectUri: httpUrl.optional().describe('On loopback; the default is http://127.0.0.1:8976/callback'),
    authorizeUrl: httpUrl.optional(),
    login: login.optional(),
    ehrLaunch: ehrLaunch.optional(),
  }),
  z.strictObject({
    type: z.literal('refresh-token'),
    ...app,
    refreshToken: z.strictObject(
      { file: word },
      { error: 'give it as { file: path }, since a rotated token has to be written back' },
    ),
  }),
  z.strictObject({ type: z.literal('bearer'), token: secret }),
  z.strictObject({ type: z.literal('basic'), username: z.union([label, secret]), password: secret }),
  z.strictObject({ type: z.literal('api-key'), header: word.optional(), key: secret }),
  z.strictObject({ type: z.literal('client-credentials'), ...oauth, clientSecret: secret }),
  z.strictObject({ type: z.literal('smart-backend'), ...oauth, privateKey: pem, keyId: label.optional() }),
] as const;

const tls = z.strictObject({
  ca: pem.optional(),
  cert: pem.optional(),
  key: pem.optional(),
  passphrase: secret.optional(),
  insecure: z.boolean().optional(),
});

const targetEntry = z.strictObject({
  name: label.optional(),
  url: word.optional().describe('A base URL'),
  file: word.optional().describe('A statement file, relative to this one'),
  auth: z.discriminatedUnion('type', AUTH).optional(),
  backendAuth: z
    .discriminatedUnion('type', AUTH)
    .optional()
    .describe('A second client, for exports and Backend Services'),
  trustedOrigins: z
    .array(z.url({ protocol: /^https?$/ }))
    .optional()
    .describe('Other origins that may be given the token, or be private or plain http'),
  otherPatient: label.optional().describe("A patient's id that a launch's token must not reach"),
  group: label.optional().describe("A Group's id, for exports"),
  exportOperation: z
    .string()
    .regex(/^\$?[\w-]+$/, 'expected a name, such as davinci-data-export')
    .optional(),
  headers: z.record(word, z.union([label, secret])).optional(),
  tls: tls.optional(),
  patient: z
    .union([label, z.array(label)])
    .optional()
    .describe("Patients' ids, for probes: a list, or with commas"),
  samples: z
    .record(word, z.union([label, z.array(label)]))
    .optional()
    .describe('Resource ids by type, for probes'),
  data: z
    .union([word, z.array(word)])
    .optional()
    .describe('Its records: files or folders, relative to this file'),
});

export const targetsFile = z.strictObject({
  $schema: word.optional(),
  targets: z.array(targetEntry).min(1, 'the list is empty'),
});

export type TargetEntry = z.infer<typeof targetEntry>;
export type Secret = z.infer<typeof secret>;

export const TARGET_KEYS: readonly string[] = [
  ...new Set(
    [targetsFile, targetEntry, tls, ehrLaunch, ...AUTH, ...STEPS].flatMap((object) => Object.keys(object.shape)),
  ),
  'env',
];
