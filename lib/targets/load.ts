import { dirname, isAbsolute, join } from 'node:path';
import { asArray } from '../base/collections.js';
import { decodeText, encodingNotice } from '../base/decode.js';
import { AssayError, attempt } from '../base/errors.js';
import { readBytes, readText } from '../base/files.js';
import { validate } from '../base/settings-schema.js';
import { parseSettings, type SettingsFile } from '../base/yaml.js';
import { documentText, readDocument, syntaxOf } from '../fhir/document.js';
import { isElement } from '../fhir/elements.js';
import { type Auth, isSecretHeader, isUrl, locateTarget, type Target } from '../http/target.js';
import { readEndpoints } from './endpoints.js';
import type { TargetList } from './list.js';
import { isWorkbook, rowsOfCsv, sheetsOfWorkbook } from './rows.js';
import { type Secret, TARGET_KEYS, type TargetEntry, targetsFile } from './schema.js';
import { readTable } from './table.js';
import { checkTls } from './tls.js';

type Variables = Record<string, string | undefined>;

type Tell = (notice: string) => void;

/** Reads a targets file of any form, and fetches the secrets that it names. `tell` hears of what is skipped. */
export async function loadTargets(path: string, variables: Variables, tell: Tell = () => {}): Promise<Target[]> {
  return targetsIn(await readList(readBytes(path), path, tell), dirname(path), variables);
}

/** As `loadTargets`, from what such a file would hold. Its paths are relative to the current folder. */
export async function parseTargets(content: string, variables: Variables, tell: Tell = () => {}): Promise<Target[]> {
  return targetsIn(await readList(Buffer.from(content), 'The option targets', tell), '.', variables);
}

async function readList(bytes: Buffer, path: string, tell: Tell): Promise<TargetList> {
  if (isWorkbook(bytes)) return readTable(await sheetsOfWorkbook(bytes, path), path, tell);
  const [text, notice] = [decodeText(bytes), encodingNotice(bytes, path)];
  if (notice) tell(notice);
  const syntax = syntaxOf(documentText(bytes));
  if (syntax === 'xml' || syntax === 'html' || (syntax === 'json' && /"resourceType"\s*:/.test(text)))
    return readEndpoints(await readDocument(bytes, path), path, tell);
  const looksLikeYaml = /^\s*(?:targets\s*:|-\s|[[{])/m.test(text);
  const isYaml = /\.(?:ya?ml|json)$/i.test(path) ? !isUrl(text.trimStart()) : !/\.[ct]sv$/i.test(path) && looksLikeYaml;
  return isYaml ? readYamlList(parseSettings(text, path), tell) : readTable([rowsOfCsv(text, path)], path, tell);
}

/** A bare list will do for `targets:`, and a bare address for a target. One whose `url` is left empty is skipped. */
function readYamlList({ data, fault }: SettingsFile, tell: Tell): TargetList {
  const content = Array.isArray(data) ? { targets: data } : data;
  if (!isElement(content) || !Array.isArray(content.targets)) return { data, fault };
  const prefix = Array.isArray(data) ? [] : ['targets'];
  const all = content.targets.map((entry, index) => ({
    entry: typeof entry === 'string' ? { url: entry } : entry,
    index,
  }));
  const isWaiting = ({ entry }: { entry: unknown }): boolean =>
    isElement(entry) && 'url' in entry && !entry.url && !entry.file;
  const kept = all.every(isWaiting) ? all : all.filter((each) => !isWaiting(each));
  for (const { entry, index } of all.filter((each) => !kept.includes(each)))
    tell(fault([...prefix, index], `${entry.name ?? 'this target'} has no URL, and is skipped.`).message);
  return {
    data: { ...content, targets: kept.map(({ entry }) => entry) },
    fault: (path, message) =>
      fault(
        path[0] === 'targets' && path.length > 1
          ? [...prefix, kept[path[1] as number]?.index ?? 0, ...path.slice(2)]
          : path,
        message,
      ),
  };
}

function targetsIn(file: TargetList, folder: string, variables: Variables): Target[] {
  const names = new Set<string>();
  return validate(file, targetsFile, TARGET_KEYS).targets.map((entry, index) => {
    const target = attempt(() => toTarget(entry, folder, variables));
    if (target instanceof AssayError) throw file.fault(['targets', index], target.message);
    if (entry.name !== undefined && names.has(target.name))
      throw file.fault(['targets', index], `two targets are named ${target.name}. Give each its own name.`);
    names.add(target.name);
    return target;
  });
}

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
  const located = locateTarget(/^\w+:\/\/|^[^/]*:[^/]*@/.test(place) ? place : near(place), entry.name?.toString());
  const target = entry.data === undefined ? located : { ...located, data: asArray(entry.data).map(near) };
  if (!isUrl(target.location)) return target;

  const [headers, secretHeaders] = [{}, {}] as [Record<string, string>, Record<string, string>];
  const names = [...Object.keys(entry.headers ?? {}), (entry.auth?.type === 'api-key' && entry.auth.header) || 'X'];
  if (names.some((name) => !/^[\w!#$%&'*+.^`|~-]+$/.test(name)))
    throw new AssayError('a header name has a space, a colon or another character that HTTP forbids.');
  for (const [name, value] of Object.entries(entry.headers ?? {})) {
    (typeof value === 'object' || isSecretHeader(name) ? secretHeaders : headers)[name] = line(value);
  }
  const { ca, cert, key, passphrase, insecure } = entry.tls ?? {};
  const tls = { ca: pem(ca), cert: pem(cert), key: pem(key), passphrase: passphrase && reveal(passphrase), insecure };
  checkTls(tls, target.name);
  const samples = Object.entries(entry.samples ?? {}).map(([type, ids]) => [type, asArray(ids).map(String)]);
  const revealed = (part: object): object =>
    Object.fromEntries(Object.entries(part).map(([field, value]) => [field, fieldOf(field, value as never)]));
  const fieldOf = (field: string, value: never): unknown => {
    if (field === 'privateKey') return pem(value);
    if (field === 'refreshToken') return { file: near((value as { file: string }).file) };
    if (field === 'login') return (value as object[]).map(revealed);
    if (field === 'ehrLaunch') return revealed(value);
    return field === 'optional' ? value : line(value);
  };
  const [auth, backendAuth] = [entry.auth, entry.backendAuth].map((each) => each && (revealed(each) as Auth));
  return {
    ...target,
    auth: auth ?? target.auth,
    backendAuth,
    otherPatient: entry.otherPatient?.toString(),
    trustedOrigins: entry.trustedOrigins,
    group: entry.group?.toString(),
    exportOperation: entry.exportOperation,
    headers,
    secretHeaders,
    tls,
    patient: Array.isArray(entry.patient) ? entry.patient.map(String) : entry.patient?.toString(),
    samples: Object.fromEntries(samples),
  };
}
