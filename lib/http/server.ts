import type { Send } from './exchange.js';

/** A running server, as those that ask it see it. */
export interface Server {
  base: string;
  send: Send;
  hasCredentials: boolean;
  hasCertificate: boolean;
  /** The major and minor version to ask for, on a server that has several. */
  fhirVersion?: string;
}
