import { AssayError, attempt, orFault } from '../base/errors.js';
import { kindOfPath, readBytes } from '../base/files.js';
import { readDocument } from '../fhir/document.js';
import { builtInNames } from '../suite/built-in.js';

/** The arguments that come straight after a `--server` and its value, up to the next flag. */
function followersOfServer(argv: string[]): string[] {
  return argv.flatMap((argument, at) => {
    if (argument !== '--server' && !argument.startsWith('--server=')) return [];
    const rest = argv.slice(argument === '--server' ? at + 2 : at + 1);
    const end = rest.findIndex((each) => each.startsWith('-'));
    return end < 0 ? rest : rest.slice(0, end);
  });
}

async function roleOf(path: string): Promise<'server' | 'guide' | undefined> {
  const bytes =
    kindOfPath(path) === 'file' && !builtInNames().includes(path) ? attempt(() => readBytes(path)) : undefined;
  const document = bytes && !(bytes instanceof AssayError) ? await orFault(readDocument(bytes, path)) : undefined;
  if (!document || document instanceof AssayError) return undefined;
  const [{ describesAGuide }, { isSmartConfiguration }] = await Promise.all([
    import('../statement/read.js'),
    import('../statement/smart.js'),
  ]);
  if (document.resourceType === undefined) return isSmartConfiguration(document) ? 'server' : undefined;
  return describesAGuide(document) ? 'guide' : 'server';
}

/** The shell turns `--server vendors/*.json` into one server and several further arguments, which are not meant as suites. */
export async function splitOffServers(
  named: string[],
  argv: string[],
  hasDefaultSuites: boolean,
): Promise<{ suites: string[]; servers: string[] }> {
  const followers = followersOfServer(argv).filter((each) => named.includes(each));
  const roles = await Promise.all(followers.map(roleOf));
  const servers = followers.filter((_, index) => roles[index] === 'server');
  const suites = named.filter((each) => !servers.includes(each));
  if (servers.length === 0 || (suites.length === 0 && !hasDefaultSuites)) return { suites: named, servers: [] };
  const guide = followers.find((_, index) => roles[index] === 'guide');
  if (guide && suites.length > 1)
    throw new AssayError(
      `${guide} reads like a guide, but stands among servers. Name the suites first, and repeat --server for each server or give it their folder.`,
    );
  return { suites, servers };
}
