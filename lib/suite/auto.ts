import { groupBy, unique } from '../base/collections.js';
import { listOf, plural } from '../base/text.js';
import { normalVersion, splitCanonical } from '../feature/canonical.js';
import { listedIn, type Statement } from '../statement/model.js';
import { builtInNames } from './built-in.js';
import { type KnownGuide, knownGuideOf } from './known-guides.js';

/** Stands for the built-in suites that each server claims. */
export const AUTO = 'auto';
export const FALLBACK = 'fhir-rest';

export interface Choice {
  suites: string[];
  /** A sentence for each guide that was chosen, or passed over. */
  reasons: string[];
  /** Why the claims are not known. The run then counts as not done, lest a guide be dropped unseen. */
  problem?: string;
}

interface Claim {
  canonical: string;
  place: 'instantiates' | 'implementationGuide' | 'profile' | 'operation';
}

/** FHIR's own service statements, which have one suite each. */
const SERVICES: Record<string, string> = {
  'terminology-server': 'terminology-service',
  'knowledge-repository': 'knowledge-repository',
  'measure-processor': 'measure-processor',
};

function claimsOf({ root, server }: Statement): Claim[] {
  const places = [root, server, server.everyType, ...server.types.values()];
  return (['instantiates', 'implementationGuide', 'profile', 'operation'] as const).flatMap((place) =>
    places
      .flatMap((each) => listedIn(each, place))
      .map(({ value, definition }) => ({ place, canonical: String(place === 'operation' ? definition : value) })),
  );
}

/** As `|6.1.0`, or as the `/STU6.1/` of a published page. */
function editionOf({ canonical }: Claim): string | undefined {
  return splitCanonical(canonical).version ?? /\/STU(\d+(?:\.\d+)*)(?:\/|$)/i.exec(canonical)?.[1];
}

function describe(claims: Claim[]): string {
  const places = [...groupBy(claims, ({ place }) => place)].map(([place, { length }]) =>
    place === 'profile' || place === 'operation' ? plural(length, place) : place,
  );
  return [places.slice(0, -1).join(', '), places.at(-1)].filter(Boolean).join(' and ');
}

function chooseEditions({ title, family, usual }: KnownGuide, claims: Claim[]): Choice {
  const pinned = claims.filter(editionOf);
  if (pinned.length === 0) {
    const reason = `Judged by ${family}-${usual}: it names ${title} in ${describe(claims)}, with no edition, and ${usual} is the default.`;
    return { suites: [`${family}-${usual}`], reasons: [reason] };
  }
  // What it says of itself as a whole outranks a profile that is left over from another edition.
  const whole = pinned.filter(({ place }) => place === 'instantiates' || place === 'implementationGuide');
  const suites = builtInNames().filter((name) => name.startsWith(`${family}-`));
  const choice: Choice = { suites: [], reasons: [] };
  for (const [edition, own] of groupBy(whole.length ? whole : pinned, (each) =>
    normalVersion(editionOf(each) as string),
  )) {
    const suite = suites.find((name) => normalVersion(name.slice(family.length + 1)) === edition);
    const claim = `it names ${title} ${editionOf(own[0] as Claim)} in ${describe(own)}`;
    if (suite) choice.suites.push(suite);
    choice.reasons.push(
      suite
        ? `Judged by ${suite}: ${claim}.`
        : `Not judged by ${title}: ${claim}, and the built-in suites are ${listOf(suites)}.`,
    );
  }
  return choice;
}

function chooseServices(claims: Claim[]): Choice[] {
  return claims.flatMap(({ place, canonical }) => {
    const [, name = ''] =
      /^https?:\/\/hl7\.org\/fhir\/(?:CapabilityStatement\/)?([\w-]+)(?:\|.*)?$/.exec(canonical) ?? [];
    const suite = place === 'instantiates' && Object.hasOwn(SERVICES, name) && SERVICES[name];
    return suite ? { suites: [suite], reasons: [`Judged by ${suite}: it names FHIR's ${name} in instantiates.`] } : [];
  });
}

/** The built-in guides and editions that a statement claims. */
export function chooseSuites(statement: Statement): Choice {
  const claims = claimsOf(statement);
  const byGuide = groupBy(claims, ({ canonical, place }) => {
    const guide = knownGuideOf(canonical);
    return place === 'operation' && !guide?.isOfOperations ? undefined : guide;
  });
  const choices = [
    ...[...byGuide].flatMap(([guide, own]) => (guide ? chooseEditions(guide, own) : [])),
    ...chooseServices(claims),
  ];
  const [suites, reasons] = [
    unique(choices.flatMap((each) => each.suites)),
    unique(choices.flatMap((each) => each.reasons)),
  ];
  const fallBack = (why: string, before: string[] = []): Choice => ({
    suites: [FALLBACK],
    reasons: [...before, `Judged by ${FALLBACK}: ${why}.`],
  });
  if (suites.length === 0) return fallBack('it claims no built-in guide', reasons);
  if (statement.release === 'R4') return { suites, reasons };
  return fallBack(`the guides that it names are built in for R4, and it is ${statement.release}`);
}

/** The suites that a choice's reasons tell of. */
export function suitesNamedIn(reasons: string[]): string[] {
  return reasons.flatMap((reason) => /^Judged by (\S+):/.exec(reason)?.[1] ?? []).sort();
}
