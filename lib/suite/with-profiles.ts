import { isAbsolute, join, resolve } from 'node:path';
import { asArray, uniqueOrNone } from '../base/collections.js';
import { AssayError, attempt } from '../base/errors.js';
import { kindOfPath, readText } from '../base/files.js';
import { readPackageReference } from '../package/reference.js';
import { checkLinks } from './links.js';
import { isProhibition, questionsOf, type Suite } from './model.js';
import { type ParsedSuite, parseSuite } from './parse.js';
import { applyProfileEntry, ruleOfEntry } from './profile-rules.js';
import type { ProfileEntry } from './schema.js';

type Placed = [entry: ProfileEntry, fault: (message: string) => AssayError];

function entriesOf({ content, fault }: ParsedSuite, folder?: string): Placed[] {
  return (content.profiles ?? []).flatMap((entry, at): Placed[] => {
    const faultHere = (message: string): AssayError => fault(['profiles', at], message);
    if (typeof entry !== 'string') {
      checkLinks(asArray(entry.link), faultHere);
      return [[entry, faultHere]];
    }
    if (folder === undefined) throw faultHere('a file of rules may not name another. List both in the suite.');
    const path = isAbsolute(entry) ? entry : join(folder, entry);
    if (kindOfPath(path) !== 'file') throw faultHere(`there is no file ${path}. Its path is relative to the suite.`);
    return entriesOf(parseSuite(readText(path), path));
  });
}

/** Adds a suite file's `packages` and `profiles` to what its parents hand down. */
export function withProfiles(suite: Suite, parents: Suite[], file: ParsedSuite, folder: string): Suite {
  const packages = asArray(file.content.packages).map((reference, at) => {
    const path = resolve(folder, reference);
    if (kindOfPath(path) || readPackageReference(reference)) return kindOfPath(path) ? path : reference;
    throw file.fault(['packages', at], `there is no ${path}. Give name#version, or a path relative to the suite.`);
  });

  let { requirements } = suite;
  const rules = parents.flatMap(({ profileRules = [] }) => profileRules);
  for (const [entry, fault] of entriesOf(file, folder)) {
    if (
      entry.editions &&
      !asArray(entry.editions)
        .map(String)
        .includes(suite.source?.version ?? '')
    )
      continue;
    const revised = attempt(() => applyProfileEntry(requirements, entry));
    if (revised instanceof AssayError) throw fault(revised.message);
    requirements = revised;
    rules.push(...ruleOfEntry(entry));
  }

  const declared = requirements
    .filter(({ expectation }) => !isProhibition(expectation))
    .flatMap(({ check }) => questionsOf(check))
    .flatMap(({ feature, value }) => (feature === 'profile' && value ? String(value) : []));
  return {
    ...suite,
    requirements,
    packages: uniqueOrNone([...packages, ...parents.flatMap((parent) => parent.packages ?? [])]),
    listedProfiles: uniqueOrNone([...parents.flatMap((parent) => parent.listedProfiles ?? []), ...declared]),
    profileRules: uniqueOrNone(rules),
  };
}
