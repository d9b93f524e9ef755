import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { AssayError, codeOf } from '../base/errors.js';
import { fileError } from '../base/files.js';

const LOCK = '.fhir-assay.lock';
const REFRESH_MS = 30_000;
/** Long, since building a report can keep a run from refreshing its lock. */
const STALE_MS = 600_000;

const heldHere = new Set<string>();

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** A run that was killed cannot remove its lock. */
function isAbandoned(path: string): boolean {
  try {
    const [pid, host] = readFileSync(path, 'utf8').split('\n');
    if (Date.now() - statSync(path).mtimeMs > STALE_MS) return true;
    if (host !== hostname()) return false;
    return Number(pid) === process.pid ? !heldHere.has(path) : !isRunning(Number(pid));
  } catch {
    return true;
  }
}

function create(path: string, folder: string): boolean {
  try {
    writeFileSync(path, `${process.pid}\n${hostname()}`, { flag: 'wx' });
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw fileError('write', folder, error);
  }
}

/** Keeps other runs out of a folder, until the function that it gives is called. */
export function lockFolder(folder: string): () => void {
  const path = resolve(folder, LOCK);
  if (!create(path, folder)) {
    if (isAbandoned(path)) rmSync(path, { force: true });
    if (!create(path, folder))
      throw new AssayError(
        `Cannot use ${folder}. Another run is writing there. Wait for it, or choose another --out. If there is none, remove ${join(folder, LOCK)}.`,
      );
  }
  heldHere.add(path);
  const timer = setInterval(() => {
    try {
      utimesSync(path, new Date(), new Date());
    } catch {
      // The folder is gone, which the next write reports.
    }
  }, REFRESH_MS).unref();
  let isHeld = true;
  return () => {
    if (!isHeld) return;
    isHeld = false;
    clearInterval(timer);
    heldHere.delete(path);
    rmSync(path, { force: true });
  };
}
