import { once } from '../../base/collections.js';
import { AssayError, attempt, orFault } from '../../base/errors.js';
import { listOf } from '../../base/text.js';
import { findResource, readDocument } from '../../fhir/document.js';
import { choiceText, elements, texts } from '../../fhir/elements.js';
import { majorMinor } from '../../fhir/releases.js';
import { acceptFor, FHIR_JSON } from '../../http/media-types.js';
import type { Server } from '../../http/server.js';
import { listedIn, type Statement } from '../../statement/model.js';
import { indexStatement, STATEMENT_TYPES } from '../../statement/read.js';
import type { Note } from '../witness.js';
import { fetchPublished, type Published } from './fetch.js';

export interface PublishedStatement extends Published {
  statement: Statement;
}

/** A target's published documents. Each is fetched once, and only when first wanted. */
export interface Documents {
  statement(): Promise<PublishedStatement | AssayError>;
  /** Whatever stands in the statement's place. */
  metadata(): Promise<Published | AssayError>;
  terminology(): Promise<Published | AssayError>;
  smart(): Promise<Published | AssayError>;
}

function toStatement(published: Published | AssayError): PublishedStatement | AssayError {
  if (published instanceof AssayError) return published;
  return attempt(() => ({
    ...published,
    statement: indexStatement(findResource(published.document, STATEMENT_TYPES, published.origin)),
  }));
}

/** A file is whichever of the three its content makes it. */
export function documentsInFile(path: string, read: () => Buffer): Documents {
  const open = async (): Promise<Published> => {
    const bytes = read();
    return { document: await readDocument(bytes, path), bytes, origin: path };
  };
  const load = once(() => orFault(open()));
  return { statement: once(async () => toStatement(await load())), metadata: load, terminology: load, smart: load };
}

export function documentsOnServer(server: Server, note: Note): Documents {
  const accept = acceptFor(server.fhirVersion);
  const metadata = once(() => orFault(fetchPublished(server, 'metadata', accept)));
  return {
    metadata,
    statement: once(async () => inWantedVersion(server, toStatement(await metadata()), note)),
    terminology: once(() => orFault(fetchPublished(server, 'metadata?mode=terminology', accept))),
    smart: once(() => orFault(fetchPublished(server, '.well-known/smart-configuration', 'application/json'))),
  };
}

/** Where the server sent another FHIR version than the one asked for, `$versions` may show that it has that one too. */
async function inWantedVersion(
  server: Server,
  given: PublishedStatement | AssayError,
  note: Note,
): Promise<PublishedStatement | AssayError> {
  const wanted = server.fhirVersion;
  if (given instanceof AssayError || wanted === undefined) return given;
  const { fhirVersion, server: api } = given.statement;
  if (fhirVersion === undefined || majorMinor(fhirVersion) === wanted) return given;
  const offersVersions = listedIn(api, 'operation').some(({ value }) => /^\$?versions$/.test(String(value)));
  const reply = offersVersions ? await orFault(fetchPublished(server, '$versions', FHIR_JSON)) : undefined;
  const document = reply instanceof AssayError ? undefined : reply?.document;
  const versions = [
    ...texts(document?.versions),
    ...elements(document?.parameter).flatMap((each) => (each.name === 'version' && choiceText(each)) || []),
  ];
  const spelling = versions.find((version) => majorMinor(version) === wanted);
  if (spelling) {
    const path = `metadata?_format=${encodeURIComponent(acceptFor(spelling))}`;
    const second = toStatement(await orFault(fetchPublished(server, path, acceptFor(spelling))));
    if (!(second instanceof AssayError) && majorMinor(second.statement.fhirVersion) === wanted) return second;
  }
  note(
    `FHIR ${wanted} was asked for, but the server sent its ${fhirVersion} statement, which was judged.${versions.length ? ` $versions lists ${listOf(versions)}.` : ''}`,
  );
  return given;
}
