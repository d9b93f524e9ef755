import { once } from '../base/collections.js';
import { kindOfPath, readText } from '../base/files.js';
import type { ProxySettings } from '../http/dispatcher.js';

export type Environment = Record<string, string | undefined>;

/** The process's variables over those of `.env` in the current folder. */
export const environment: () => Promise<Environment> = once(async () => {
  const fromFile = kindOfPath('.env') === 'file' ? (await import('dotenv')).parse(readText('.env')) : {};
  const all = [...Object.entries(fromFile), ...Object.entries(process.env)];
  return Object.fromEntries(all.filter(([, value]) => value?.trim()));
});

export function proxySettings(variables: Environment): ProxySettings {
  const either = (name: string): string | undefined => variables[name.toLowerCase()] ?? variables[name];
  return { http: either('HTTP_PROXY'), https: either('HTTPS_PROXY'), noProxy: either('NO_PROXY') };
}
