export interface Canonical {
  url: string;
  version?: string;
}

export function splitCanonical(canonical: string): Canonical {
  const bar = canonical.indexOf('|');
  return bar < 0
    ? { url: canonical }
    : { url: canonical.slice(0, bar), version: canonical.slice(bar + 1) || undefined };
}

/** `1.2` and `1.2.0` are one version. */
export function normalVersion(version: string): string {
  return version.replace(/^(\d+(?:\.\d+)*?)(?:\.0)+(?=$|-)/, '$1');
}

export function normalCanonical(canonical: string): string {
  const { url, version } = splitCanonical(canonical);
  return version === undefined ? url : `${url}|${normalVersion(version)}`;
}

/** A side that names no version matches any. */
export function canonicalsMatch(asked: string, declared: string): boolean {
  const [left, right] = [splitCanonical(asked), splitCanonical(declared)];
  if (left.url !== right.url) return false;
  return !left.version || !right.version || normalVersion(left.version) === normalVersion(right.version);
}

/** Negative where `left` is earlier, and undefined where either is no version. A pre-release precedes its release. */
export function compareVersions(left: string, right: string): number | undefined {
  const [a, b] = [left, right].map((version) => /^v?(\d+(?:\.\d+)*)(?:-([\w.-]+))?(?:\+.*)?$/.exec(version));
  if (!a || !b) return undefined;
  const [first, second] = [a, b].map((match) => (match[1] as string).split('.').map(Number)) as [number[], number[]];
  for (let at = 0; at < Math.max(first.length, second.length); at++) {
    const difference = (first[at] ?? 0) - (second[at] ?? 0);
    if (difference !== 0) return difference;
  }
  if (a[2] && b[2]) return a[2].localeCompare(b[2], 'en', { numeric: true });
  return Number(!a[2]) - Number(!b[2]);
}

export function lastSegment(canonical: string): string {
  const { url } = splitCanonical(canonical);
  return url.slice(url.lastIndexOf('/') + 1);
}

/** What the canonicals of one guide share: all before the type and the id. */
export function guideOf(canonical: string): string {
  return splitCanonical(canonical).url.split('/').slice(0, -2).join('/');
}

/** An expression or an id without the version of the canonical in it. */
export function withoutVersion(expression: string): string {
  return expression.replace(/^((?:profile|instantiates)\b[^|]*)\|[^|)]*\)$/, '$1)');
}
