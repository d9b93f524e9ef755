import { AssayError } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import { listOf, matchesWildcard } from '../../base/text.js';
import { lastSegment, splitCanonical } from '../../feature/canonical.js';
import { namesProfile, type ProfileRule } from '../../feature/records.js';
import type { PackagedEngine } from '../../package/engine.js';
import type { Library } from '../../profile/definitions/library.js';
import type { Profile } from '../../profile/definitions/profile.js';

/** All that one suite's questions about records are answered by. */
export interface RecordGuide {
  engine: PackagedEngine;
  /** The canonicals of the profiles that its statement lists. */
  listed: string[];
  rules: ProfileRule[];
}

export function rulesFor({ rules }: RecordGuide, url: string): ProfileRule[] {
  return rules.filter((rule) => rule.for.some((name) => matchesWildcard(name, lastSegment(url)) || name === url));
}

/** By the last segment of its URL, or by the whole. The error's message follows "The profile". */
export function findProfile(written: string, listed: string[], library: Library): Profile | AssayError {
  const [canonical] = listed.filter((each) => namesProfile(written, each));
  const { url, version } = splitCanonical(written);
  const urls = canonical || url.includes(':') ? [canonical ?? url] : library.profilesNamed(url);
  if (urls.length > 1) return new AssayError(`${written} could be any of ${listOf(urls)}. Write its whole URL`);
  if (urls[0] !== undefined)
    return library.exactProfile(version ? `${splitCanonical(urls[0]).url}|${version}` : urls[0]);
  const known = library.sources.flatMap((source) => source.listed).filter(({ type }) => type === 'StructureDefinition');
  const names = known.map((each) => lastSegment(each.url));
  return new AssayError(`${written} is not at hand${didYouMean(url, names).replace(/^ D(.*)\?/, ' (d$1?)')}`);
}
