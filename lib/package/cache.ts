import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileError, kindOfPath } from '../base/files.js';

/** The folder of unpacked packages that FHIR tools share. */
export class PackageCache {
  constructor(readonly folder: string = join(homedir(), '.fhir', 'packages')) {}

  versionsOf(name: string): string[] {
    if (kindOfPath(this.folder) !== 'folder') return [];
    return readdirSync(this.folder).flatMap((each) => (each.startsWith(`${name}#`) ? each.slice(name.length + 1) : []));
  }

  pathOf(name: string, version: string): string {
    return join(this.folder, `${name}#${version}`);
  }

  /** Other tools may read at any time, so a package appears whole or not at all. */
  store(name: string, version: string, files: Map<string, Buffer>): void {
    let draft: string | undefined;
    try {
      mkdirSync(this.folder, { recursive: true });
      draft = mkdtempSync(join(this.folder, '.fhir-assay-'));
      for (const [file, bytes] of files) {
        const path = join(draft, 'package', file);
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, bytes);
      }
      if (!kindOfPath(this.pathOf(name, version))) renameSync(draft, this.pathOf(name, version));
    } catch (error) {
      throw fileError('write', `the package cache ${this.folder}`, error);
    } finally {
      if (draft) rmSync(draft, { recursive: true, force: true });
    }
  }
}
