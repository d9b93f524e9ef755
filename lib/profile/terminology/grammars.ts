/** Code systems that are a grammar, or that the platform knows. Each gives undefined for a code that it cannot judge. */

const LANGUAGE = /^(?:[a-z]{2,3}|[ix])(?:-[a-z0-9]{1,8})*$/i;
/** CapabilityStatement.format also takes three short names. */
const MEDIA_TYPE = /^(?:[\w!#$&^.+*-]+\/[\w!#$&^.+*-]+ *(?:;.*)?|xml|json|ttl)$/;

let currencies: Set<string> | undefined;

export const GRAMMARS: ReadonlyMap<string, (code: string) => boolean | undefined> = new Map([
  ['urn:ietf:bcp:47', (code: string) => LANGUAGE.test(code)],
  ['urn:ietf:bcp:13', (code: string) => MEDIA_TYPE.test(code)],
  [
    'urn:iso:std:iso:4217',
    (code: string) => {
      currencies ??= new Set(Intl.supportedValuesOf('currency'));
      return currencies.has(code) || (/^[A-Z]{3}$/.test(code) ? undefined : false);
    },
  ],
]);
