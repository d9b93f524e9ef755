import { AssayError } from '../base/errors.js';
import type { NetworkOptions } from '../http/connection.js';
import type { Target } from '../http/target.js';
import type { Documents } from '../witness/metadata/documents.js';
import { documentsOf, openChannel } from './channel.js';

/** One of a target's published documents, for the commands that look at a document rather than judge a server. */
export async function readTargetDocument<T>(
  target: Target,
  options: NetworkOptions & { fhirVersion?: string },
  pick: (documents: Documents) => Promise<T | AssayError>,
): Promise<T> {
  const channel = openChannel(target, options);
  try {
    const picked = await pick(documentsOf(target, channel, options.fhirVersion, () => {}).documents);
    if (picked instanceof AssayError) throw picked;
    return picked;
  } finally {
    await channel.close();
  }
}
