import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

/** The bundled command, with the code cache that spares V8 from parsing all of it at each start. */

export const BUNDLE = 'command.cjs';
/** A cache fits only the Node that made it. Any other parses the bundle as usual. */
export const CACHE = `command-${process.version}-${process.platform}-${process.arch}.cache`;

export type Command = (require: NodeJS.Require, filename: string, importModule: (name: string) => unknown) => void;

export function compiledCommand(folder: string): Script {
  const [filename, cache] = [join(folder, BUNDLE), join(folder, CACHE)];
  // A cached script cannot use `import()` itself.
  const source = `(function (require, __filename, importModule) {${readFileSync(filename, 'utf8')}\n})`;
  return new Script(source, { filename, cachedData: existsSync(cache) ? readFileSync(cache) : undefined });
}
