import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fingerprintOf } from '../lib/evidence/stored-suites.js';
import type { Suite } from '../lib/suite/model.js';

// Notes what a release's built-in suites ask, so that verify knows them later: npm run record-release -- <built checkout>

const TABLE = 'data/released-suites.json';
const [checkout = '.'] = process.argv.slice(2);
const readJson = <T>(...parts: string[]): T => JSON.parse(readFileSync(join(...parts), 'utf8'));

const folder = join(checkout, 'dist', 'suites');
const suites = readdirSync(folder).map((file) => readJson<Suite>(folder, file));
const { version } = readJson<{ version: string }>(checkout, 'package.json');
const fingerprints = Object.fromEntries(suites.map(({ name, requirements }) => [name, fingerprintOf(requirements)]));
writeFileSync(TABLE, `${JSON.stringify({ ...readJson<object>(TABLE), [version]: fingerprints }, null, 2)}\n`);
