import { dirname, isAbsolute, join } from 'node:path';
import { asArray } from '../base/collections.js';
import { AssayError, attempt } from '../base/errors.js';
import { readText } from '../base/files.js';
import { parseSettings, type SettingsFile, validate } from '../base/yaml.js';
import { type Auth, isUrl, locateTarget, type Target } from '../http/target.js';
import { parseTargetsCsv } from './csv.js';
import { type Secret, TARGET_KEYS, type TargetEntry, targetsFile } from './schema.js';
import { checkTls } from './tls.js';

type Variables = Record<string, string | undefined>;

/** Reads a targets file, YAML or CSV, and fetches the secrets that it names. */
export function loadTargets(path: string, variables: Variables): Target[] {
  const text = readText(path);
  const isYaml =
    /\.(?:ya?ml|json)$/i.test(path) || (!/\.[ct]sv$/i.test(path) && /^\s*(?:targets:|- |[[{])/m.test(text));
  const file = isYaml ? asMapping(parseSettings(text, path)) : parseTargetsCsv(text, path);
  const names = new Set<string>();
  return validate(file, targetsFile, TARGET_KEYS).targets.map((entry, index) => {
    const target = attempt(() => toTarget(entry, dirname(path), variables));
    if (target instanceof AssayError) throw file.fault(['targets', index], target.message);
    if (entry.name !== undefined && names.has(target.name))
      throw file.fault(['targets', index], `two targets are named ${target.name}. Give each its own name.`);
    names.add(target.name);
    return target;
  });
}

/** A bare list will do for `targets:`. */
function asMapping(file: SettingsFile): SettingsFile {
  return Array.isArray(file.data)
    ? { data: { targets: file.data }, fault: (path, message) => file.fault(path.slice(1), message) }
    : file;
}

const SECRET_HEADER = /authorization|cookie|token|secret|password|api-?key|subscription-key/i;

function toTarget(entry: TargetEntry, folder: string, variables: Variables): Target {
  const near = (path: string): string => (isAbsolute(path) ? path : join(folder, path));
  const reveal = (secret: Secret): string => {
    const value = ('env' in secret ? variables[secret.env] : readText(near(secret.file)))?.trim();
    if (value) return value;
    // What stands where a variable's name belongs may be the secret itself.
    const name =
      'file' in secret
        ? `the file ${secret.file}`
        : /^[A-Z_][A-Z0-9_]*$/.test(secret.env)
          ? `the environment variable ${secret.env}`
          : 'an environment variable that it names';
    throw new AssayError(`${name} is empty or not set. Set it, in the environment or in .env.`);
  };
  const line = (value: string | number | Secret): string => {
    const content = typeof value === 'object' ? reveal(value) : String(value);
    if (/\p{Cc}/u.test(content))
      throw new AssayError('a secret or header holds a line break or a control character. Copy it again.');
    return content;
  };
  const pem = (value: string | Secret | undefined): string | undefined => {
    if (typeof value === 'string' && value.includes('-----BEGIN'))
      throw new AssayError('a key or certificate may not be written here. Name its file.');
    return value === undefined ? undefined : reveal(typeof value === 'string' ? { file: value } : value);
  };

  const place = entry.url ?? entry.file;
  if (place === undefined || (entry.url && entry.file)) throw new AssayError('a target needs either a url or a file.');
  const target = locateTarget(/^\w+:\/\/|^[^/]*:[^/]*@/.test(place) ? place : near(place), entry.name?.toString());
  if (!isUrl(target.location)) return target;

  const [headers, secretHeaders] = [{}, {}] as [Record<string, string>, Record<string, string>];
  const names = [...Object.keys(entry.headers ?? {}), (entry.auth?.type === 'api-key' && entry.auth.header) || 'X'];
  if (names.some((name) => !/^[\w!#$%&'*+.^`|~-]+$/.test(name)))
    throw new AssayError('a header name has a space, a colon or another character that HTTP forbids.');
  for (const [name, value] of Object.entries(entry.headers ?? {})) {
    (typeof value === 'object' || SECRET_HEADER.test(name) ? secretHeaders : headers)[name] = line(value);
  }
  const { ca, cert, key, passphrase, insecure } = entry.tls ?? {};
  const tls = { ca: pem(ca), cert: pem(cert), key: pem(key), passphrase: passphrase && reveal(passphrase), insecure };
  checkTls(tls, target.name);
  const samples = Object.entries(entry.samples ?? {}).map(([type, ids]) => [type, asArray(ids).map(String)]);
  const auth =
    entry.auth &&
    Object.fromEntries(
      Object.entries(entry.auth).map(([field, value]) => [
        field,
        field === 'privateKey' ? pem(value as string | Secret) : line(value),
      ]),
    );
  return {
    ...target,
    auth: (auth as Auth | undefined) ?? target.auth,
    headers,
    secretHeaders,
    tls,
    patient: entry.patient?.toString(),
    samples: Object.fromEntries(samples),
  };
}
