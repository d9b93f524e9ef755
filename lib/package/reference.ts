import { matchesWildcard } from '../base/text.js';
import { compareVersions } from '../feature/canonical.js';

export interface PackageReference {
  name: string;
  /** A version, a range such as `1.0.x`, `latest`, or a build such as `current$branch`. */
  wanted: string;
}

/** Reads `name#version`, or `name@version` as npm writes it. */
export function readPackageReference(text: string): PackageReference | undefined {
  const [, name, wanted] = /^([A-Za-z0-9][\w.-]*)[#@]([A-Za-z0-9][\w.+*$-]*)$/.exec(text) ?? [];
  return name && wanted && !text.includes('..') ? { name, wanted } : undefined;
}

/** Its meaning changes as versions are published. `1.0` stands for `1.0.x`. */
export function isRange(wanted: string): boolean {
  return wanted === 'latest' || /\.[x*]$|^\d+\.\d+$/.test(wanted);
}

/** A continuous or local build, which no registry holds. */
export function isBuild(wanted: string): boolean {
  return /^(?:current|dev)(?:\$|$)/.test(wanted);
}

/** The highest release that fits; or, where there is no release, the highest ballot or snapshot. */
export function bestVersion(versions: string[], wanted: string): string | undefined {
  if (versions.includes(wanted)) return wanted;
  if (!isRange(wanted)) return undefined;
  const pattern = wanted === 'latest' ? '*' : wanted.replace(/^\d+\.\d+$/, '$&.x').replace(/\.x/g, '.*');
  const fitting = versions
    .filter((version) => /^\d[\w.+-]*$/.test(version) && matchesWildcard(pattern, version))
    .sort((left, right) => compareVersions(right, left) ?? 0);
  return fitting.find((version) => !version.includes('-')) ?? fitting[0];
}
