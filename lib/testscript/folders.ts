import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { AssayError, attempt, orFault } from '../base/errors.js';
import { fileError, kindOfPath, readText } from '../base/files.js';
import { fileStem, loadScript, type Script } from './script.js';

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** The git repository that a folder lies in. A home folder that is kept in git is no repository of scripts. */
export function repositoryOf(folder: string): string | undefined {
  for (let at = realpathSync(folder); at !== dirname(at) && at !== homedir(); at = dirname(at))
    if (existsSync(join(at, '.git'))) return at;
  return undefined;
}

/** Touchstone's authors put the scripts that load data in a folder such as `_LoadResources`, so that they come first. */
function inRunningOrder(left: string, right: string): number {
  return (
    Number(right.startsWith('_')) - Number(left.startsWith('_')) || left.localeCompare(right, 'en', { numeric: true })
  );
}

/** The JSON and XML files below a folder, but for hidden and installed ones. Links to folders are not followed. */
export function documentsUnder(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
      .sort((left, right) => inRunningOrder(left.name, right.name))
      .flatMap((entry) => {
        const path = join(folder, entry.name);
        if (entry.isDirectory()) return documentsUnder(path);
        return /\.(?:json|xml)$/i.test(entry.name) ? path : [];
      });
  } catch (error) {
    throw fileError('read', folder, error);
  }
}

/** Told without parsing, so that a script with a fault in its syntax is reported and not passed over. */
function holdsScript(path: string, maxBytes?: number): boolean {
  const content = attempt(() => readText(path, maxBytes));
  if (content instanceof AssayError) return false;
  const bare = content.trimStart();
  if (bare.startsWith('<'))
    return /<(?![?!])(?:\w+:)?(\w+)/.exec(bare.replace(/<!--.*?-->/gs, ''))?.[1] === 'TestScript';
  if (!/"resourceType"\s*:\s*"TestScript"/.test(bare)) return false;
  try {
    return JSON.parse(bare).resourceType === 'TestScript';
  } catch {
    return true;
  }
}

async function scriptsIn(folder: string, maxBytes?: number): Promise<Script[]> {
  const scripts: Script[] = [];
  for (const path of documentsUnder(folder).filter((each) => holdsScript(each, maxBytes))) {
    const script = await orFault(loadScript(path, maxBytes));
    scripts.push(
      script instanceof AssayError
        ? { id: fileStem(path), path, resource: {}, release: 'R4', unreadable: script.message }
        : { ...script, folder },
    );
  }
  if (scripts.length === 0)
    throw new AssayError(`${folder} holds no TestScript in JSON or XML. Check the path; FSH must be compiled first.`);
  return scripts;
}

/** Each path is a script, or a folder of them. */
export async function loadScripts(paths: string[], maxBytes?: number): Promise<Script[]> {
  const found: Script[][] = [];
  for (const path of paths)
    found.push(kindOfPath(path) === 'folder' ? await scriptsIn(path, maxBytes) : [await loadScript(path, maxBytes)]);
  return found.flat();
}
