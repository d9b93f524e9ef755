import { AssayError } from '../base/errors.js';
import { readBytes } from '../base/files.js';
import { connect } from '../http/client.js';
import type { NetworkOptions } from '../http/connection.js';
import { hasCredentials } from '../http/credentials.js';
import type { Send } from '../http/exchange.js';
import { forgetSessions } from '../http/launch/sessions.js';
import type { Server } from '../http/server.js';
import { isUrl, type Target } from '../http/target.js';
import { type Documents, documentsInFile, documentsOnServer } from '../witness/metadata/documents.js';
import type { Note, Observe } from '../witness/witness.js';

/** All of a run's contact with one target. Evidence records it, and replays it, by standing in for this. */
export interface Channel {
  send: Send;
  readFile(): Buffer;
  observe: Observe;
  /** Why the target could no longer be asked all that it should be, if that came about. */
  halted?(): string | undefined;
  close(): Promise<void>;
}

export function openChannel(target: Target, options: NetworkOptions): Channel {
  const readFile = (): Buffer => readBytes(target.location, options.maxBytes);
  const observe: Observe = (_, work) => work();
  if (isUrl(target.location)) {
    const client = connect(target, options);
    return { ...client, readFile, observe, close: () => client.close().finally(() => forgetSessions(target)) };
  }
  return {
    readFile,
    observe,
    send: () => Promise.reject(new AssayError(`${target.location} is a file, not a server.`)),
    close: async () => {},
  };
}

/** A target's documents, and the server that publishes them unless it is a file. */
export function documentsOf(
  target: Target,
  channel: Channel,
  fhirVersion: string | undefined,
  note: Note,
): { server?: Server; documents: Documents } {
  if (!isUrl(target.location)) return { documents: documentsInFile(target.location, channel.readFile) };
  const server = {
    base: target.location,
    send: channel.send,
    hasCredentials: hasCredentials(target),
    hasCertificate: target.tls?.cert !== undefined,
    fhirVersion,
  };
  return { server, documents: documentsOnServer(server, note) };
}
