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

const AUTH = [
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
  ...new Set([targetsFile, targetEntry, tls, ...AUTH].flatMap((object) => Object.keys(object.shape))),
  'env',
];
