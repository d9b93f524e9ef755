import { once } from '../base/collections.js';
import { decodeText } from '../base/decode.js';
import { AssayError, attempt } from '../base/errors.js';
import { parseJson } from '../base/json.js';
import { bundled, child, type Element, elements, isElement, text } from '../fhir/elements.js';
import type { DefinitionSource, Listed } from '../profile/definitions/library.js';
import { readStrictXml } from '../profile/syntax/xml.js';
import type { PackageFiles } from './files.js';

/** Lists the profiles, value sets and code systems among a package's files. All else is passed over. */

const TYPES = ['StructureDefinition', 'ValueSet', 'CodeSystem'];
const LOOKS_DEFINING = new RegExp(`(?:"resourceType"\\s*:\\s*"|<(?:\\w+:)?)(?:${TYPES.join('|')})\\b`);

/** Forgiving, since a slip of syntax in a definition should not cost all that it says. Throws if it does not parse. */
export function readDefinitionFile(bytes: Buffer, origin: string): Element | undefined {
  const content = decodeText(bytes).trimStart();
  const resource = content.startsWith('<') ? readStrictXml(content, origin).resource : parseJson(content, origin);
  return isElement(resource) ? resource : undefined;
}

function listedAs({ resourceType, url, version, id }: Element, read: Listed['read']): Listed[] {
  const isDefinition = TYPES.includes(resourceType as string) && text(url) !== undefined;
  return isDefinition
    ? [{ type: String(resourceType), url: String(url), version: text(version), id: text(id), read }]
    : [];
}

/** A resource, or the entries of a Bundle. */
export function definitionsIn(resource: Element | undefined): Listed[] {
  const all = resource?.resourceType === 'Bundle' ? bundled(resource) : elements(resource);
  return all.flatMap((each) => listedAs(each, () => each));
}

/** In the order of their names, whether from an archive or a folder. With an index, a file is parsed only on need. */
export function definitionsOf(files: PackageFiles): DefinitionSource {
  const parse = (name: string, bytes = files.read(name)): Element | undefined => {
    const resource = bytes && attempt(() => readDefinitionFile(bytes, name));
    return resource instanceof AssayError ? undefined : resource;
  };
  const index = files.names.includes('.index.json') ? elements(child(parse('.index.json'), 'files')) : [];
  const indexed = new Map(
    index
      .filter(({ resourceType, url }) => url || !TYPES.includes(resourceType as string))
      .map((entry) => [entry.filename, entry]),
  );

  const listed = files.names
    .filter((name) => /^[^/.][^/]*\.(?:json|xml)$/i.test(name))
    .sort()
    .flatMap((name) => {
      const entry = indexed.get(name);
      if (entry)
        return listedAs(
          entry,
          once(() => parse(name)),
        );
      const bytes = files.read(name);
      return bytes && LOOKS_DEFINING.test(decodeText(bytes)) ? definitionsIn(parse(name, bytes)) : [];
    });
  return { listed };
}
