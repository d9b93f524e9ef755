import { asArray } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import { PackagedEngine } from '../package/engine.js';
import type { PackageOptions } from '../package/open.js';
import { type ValidationItem, validateText } from '../profile/item.js';

export interface ValidatorOptions
  extends Pick<
    PackageOptions,
    'registry' | 'packageCache' | 'offline' | 'timeout' | 'maxBytes' | 'retries' | 'proxy' | 'signal'
  > {
  /** Each a `.tgz`, a folder, a definition file, or `name#version`. */
  packages?: string | string[];
}

export interface Validator {
  /** `resource` is an object, or its text in JSON or XML. `profile` is a URL or an id. */
  validate(resource: unknown, options?: { profile?: string | string[] }): Promise<ValidationItem>;
}

function textOf(resource: unknown): Buffer | string {
  if (typeof resource === 'string') return resource;
  if (resource instanceof Uint8Array) return Buffer.from(resource);
  try {
    return JSON.stringify(resource) ?? '';
  } catch {
    throw new AssayError('The resource cannot be written as JSON: it may refer to itself. Give plain data.');
  }
}

export async function openValidator({ packages, ...options }: ValidatorOptions): Promise<Validator> {
  const engine = await PackagedEngine.open(asArray(packages), { ...options, withWarnings: true });
  return {
    async validate(resource, { profile } = {}) {
      const profiles = await Promise.all(asArray(profile).map((name) => engine.findProfile(name)));
      const content = textOf(resource);
      return engine.use((own) => validateText(own, content, profiles, typeof resource === 'string'));
    },
  };
}
