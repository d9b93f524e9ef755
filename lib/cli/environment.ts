import { once } from '../base/collections.js';
import { kindOfPath, readText } from '../base/files.js';
import type { ProxySettings } from '../http/dispatcher.js';

export type Environment = Record<string, string | undefined>;

/** The entry that holds the base URL which FHIR_TOKEN is for. No variable can have this name. */
export const TOKEN_OWNER = 'FHIR_TOKEN=for';

/** dotenv would cut `name#1.0.0` or a password at its `#`, and miss a name beside a no-break space. */
function asTyped(text: string): string {
  return text
    .replace(/[\u00A0\u202F\u200B]/g, ' ')
    .replace(/^(\s*(?:export )?[\w.-]+ *= *)([^\s"'`#][^\s`]*#[^\s`]*)/gm, '$1`$2`');
}

/** The process's variables over those of `.env` in the current folder. */
export const environment: () => Promise<Environment> = once(async () => {
  const fromFile: Environment =
    kindOfPath('.env') === 'file' ? (await import('dotenv')).parse(asTyped(readText('.env'))) : {};
  const all = [...Object.entries(fromFile), ...Object.entries(process.env)];
  // A token in the file belongs to the server in the file, whichever server the process names.
  const tokenOwner =
    !process.env.FHIR_TOKEN && fromFile.FHIR_BASE_URL
      ? fromFile.FHIR_BASE_URL
      : process.env.FHIR_BASE_URL || fromFile.FHIR_BASE_URL;
  all.push([TOKEN_OWNER, tokenOwner]);
  return Object.fromEntries(all.filter(([, value]) => value?.trim()));
});

export function proxySettings(variables: Environment): ProxySettings {
  const either = (name: string): string | undefined => variables[name.toLowerCase()] ?? variables[name];
  return { http: either('HTTP_PROXY'), https: either('HTTPS_PROXY'), noProxy: either('NO_PROXY') };
}
