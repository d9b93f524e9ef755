import { cached, groupBy } from '../../base/collections.js';
import { AssayError } from '../../base/errors.js';
import { clip } from '../../base/text.js';
import { child } from '../../fhir/elements.js';
import type { Context } from '../../profile/context.js';
import type { Profile } from '../../profile/definitions/profile.js';
import type { Engine } from '../../profile/engine.js';
import { type Finding, pathOfFinding } from '../../profile/findings.js';
import { type Node, pathOf } from '../../profile/node.js';
import { Counter, type Fit } from '../../profile/support/counting.js';
import { follow, type Route, routeTo } from '../../profile/support/route.js';
import type { Layout, SyntaxFault } from '../../profile/syntax/layout.js';
import type { RecordFinding } from './facts.js';
import { findProfile, type RecordGuide, rulesFor } from './guide.js';
import { type Link, linkOf } from './links.js';

/** Looks at one record by the profiles of one suite. Pure, so that it can be done again with more definitions. */

/** What is asked about one profile. */
export interface Asked {
  key: string;
  name: string;
  type: string;
  validates: boolean;
  /** It is asked only of exported records. */
  isForExport?: boolean;
  /** By id: whether its references are to be followed. */
  elements: Map<string, boolean>;
}

export interface Specimen {
  /** In its place, if it came in a Bundle. */
  node: Node;
  /** Where references lead: the server's base, or undefined among files. */
  base?: string;
  /** Among files: the address of the server that they are from, if that is known. */
  home?: string;
  faults?: SyntaxFault[];
  numbers?: Layout;
}

export interface Sighting {
  isSeen: boolean;
  depth: number;
  isInDoubt: boolean;
  links: Link[];
}

export type Fault = Pick<RecordFinding, 'path' | 'key' | 'message'>;

export interface Validity {
  errors: Fault[];
  unchecked: number;
}

/** One record by one profile that it counts for. */
export interface Examined extends Validity {
  key: string;
  isSure: boolean;
  sightings: [id: string, Sighting][];
}

/** One record by all profiles. */
export interface Examination {
  examined: Examined[];
  /** The reference targets that it counts for. */
  fits: string[];
}

/** Spares the search for an element that has been seen. */
export type IsSettled = (key: string, id: string) => boolean;

export interface Prepared extends Asked {
  profile: Profile;
  routes: Map<string, Route | AssayError>;
  /** Where the type of a reference does not tell that it leads to the profile that an element's id names. */
  targets: Map<string, Profile | undefined>;
  allowed: Route[];
}

/** `Type/id`. */
export function nameOf({ node }: Specimen): string {
  return `${node.type}/${clip(String(child(node.value, 'id') ?? '(no id)'), 64)}`;
}

/** Without indexes. A key that is no element may be anything, a name included, so only one that looks like an element stays. */
function generalPath(path: string, key: string): string {
  const general = path.replace(/\[\d+\]/g, '');
  return key === 'unknown-element' || key === 'syntax'
    ? general.replace(/\.(?!_?[a-z][A-Za-z]{0,23}(?:\.|$)).*/s, '.…')
    : general;
}

/** By FHIR, and by those of the profiles that it claims which are at hand. */
export function byOwnClaims(engine: Engine, { node, faults = [], numbers }: Specimen): Validity {
  const { findings } = engine.validate(node.value, { numbers });
  const errors = findings
    .filter(({ severity }) => severity === 'error')
    .map((each) => ({ ...each, path: pathOfFinding(each) }));
  return {
    errors: [...faults, ...errors].map(toFault),
    unchecked: findings.filter(({ severity }) => severity === 'unchecked').length,
  };
}

/** Such as a vital sign's profile, which FHIR imposes by the record's code. */
function withSource({ message, profile }: Finding, asked: Prepared[]): string {
  const isOwn =
    profile === undefined || asked.some((each) => each.profile.url === profile) || message.includes(profile);
  return isOwn ? message : `${message} So says ${profile}.`;
}

function toFault({ path, key, message }: Fault): Fault {
  return {
    path: generalPath(path, key),
    key,
    message: message.replace(/^It may have no attribute .*/s, 'It has an unknown attribute.'),
  };
}

export class Examiner {
  readonly counter: Counter;
  readonly prepared = new Map<string, Prepared | AssayError>();
  private readonly byType: Map<string, Prepared[]>;
  private readonly targetsByType: Map<string, Profile[]>;

  constructor(
    private readonly engine: Engine,
    private readonly guide: RecordGuide,
    asked: Asked[],
  ) {
    this.counter = new Counter(engine.library, guide.listed, (url) => {
      const rules = rulesFor(guide, url);
      const narrow = rules.findLast((rule) => rule.narrow !== undefined)?.narrow;
      return { counts: rules.findLast(({ counts }) => counts)?.counts, narrow };
    });
    for (const each of asked) this.prepared.set(each.key, this.prepare(each));
    const usable = [...this.prepared.values()].filter((each): each is Prepared => !(each instanceof AssayError));
    this.byType = groupBy(usable, ({ type }) => type);
    const targets = new Set(usable.flatMap((each) => [...each.targets.values()].flatMap((target) => target ?? [])));
    this.targetsByType = groupBy(targets, ({ type }) => type);
  }

  private prepare(asked: Asked): Prepared | AssayError {
    const { library } = this.engine;
    const profile = findProfile(asked.name, this.guide.listed, library);
    if (profile instanceof AssayError) return profile;
    if (profile.type !== asked.type)
      return new AssayError(`${asked.name} is for ${profile.type}, and not for ${asked.type}`);

    const rules = rulesFor(this.guide, profile.url);
    const partners = rules.flatMap(({ either = [] }) => either).filter((id) => !id.includes('#'));
    const routes = new Map([...asked.elements.keys(), ...partners].map((id) => [id, routeTo(profile, id)]));
    const targets = new Map<string, Profile | undefined>();
    for (const [id, route] of routes) {
      const target = !(route instanceof AssayError) && route.target && library.profile(route.target);
      if (target instanceof AssayError) routes.set(id, new AssayError(`its target ${target.message}`));
      else if (target) targets.set(id, target);
    }
    const allowed = rules.flatMap(({ allow = [] }) => allow).map((id) => routeTo(profile, id));
    return { ...asked, profile, routes, targets, allowed: allowed.filter((each): each is Route => 'steps' in each) };
  }

  /** Whether a reference's type is enough to tell that it leads to a profile. */
  goesByType(target: Profile): boolean {
    return target.root.children.size === 0 || this.counter.takesAll(target);
  }

  examine(specimen: Specimen, isSettled: IsSettled): Examination {
    const { node } = specimen;
    const context = this.engine.newContext();
    const known = new Map<Profile, Fit>();
    const fitOf = (profile: Profile): Fit => cached(known, profile, () => this.counter.fit(profile, node, context));
    const counting = (this.byType.get(node.type) ?? []).filter(({ profile }) => fitOf(profile));
    const validated = counting.filter(({ validates }) => validates);
    // Most records meet all their profiles, which one walk can tell.
    const together = validated.length > 1 ? this.validate(specimen, validated, context) : undefined;
    const isSound = together?.errors.length === 0;

    const examined = counting.map((prepared): Examined => {
      const verdict = prepared.validates && (isSound ? together : this.validate(specimen, [prepared], context));
      const open = [...prepared.routes].filter(([id]) => !isSettled(prepared.key, id));
      return {
        key: prepared.key,
        isSure: fitOf(prepared.profile) === 'sure',
        ...(verdict || { errors: [], unchecked: 0 }),
        sightings: open.flatMap(([id, route]): Examined['sightings'] =>
          route instanceof AssayError ? [] : [[id, this.look(specimen, prepared, id, route, context)]],
        ),
      };
    });
    const targets = this.targetsByType.get(node.type) ?? [];
    return { examined, fits: targets.filter((each) => !this.goesByType(each) && fitOf(each)).map(({ url }) => url) };
  }

  private validate(specimen: Specimen, by: Prepared[], context: Context): Validity {
    const { node, faults = [], numbers } = specimen;
    const profiles = by.map(({ profile: { url, version } }) => (version ? `${url}|${version}` : url));
    const { findings } = this.engine.validate(node.value, { profiles, ignoresClaims: true, numbers });
    const errors = findings.filter(({ severity }) => severity === 'error');
    const excused = (errors.length && by.length === 1 ? (by[0]?.allowed ?? []) : [])
      .flatMap((route) => follow(node, route, context).nodes)
      .map((each) => node.type + pathOf(each).slice(pathOf(node).length));
    const own = errors
      .map((finding) => ({ ...finding, path: pathOfFinding(finding), message: withSource(finding, by) }))
      .filter(({ path, profile }) => !(profile && excused.includes(path)));
    return {
      errors: [...faults, ...own].map(toFault),
      unchecked: findings.filter(({ severity }) => severity === 'unchecked').length,
    };
  }

  private look(specimen: Specimen, prepared: Prepared, id: string, route: Route, context: Context): Sighting {
    const { nodes, depth, isInDoubt } = follow(specimen.node, route, context);
    const target = prepared.targets.get(id);
    const references = target || prepared.elements.get(id) ? nodes.filter(({ type }) => type === 'Reference') : [];
    const links = references.flatMap((each) => linkOf(each, route, specimen, context) ?? []);
    if (!target) return { isSeen: nodes.length > 0, depth, isInDoubt, links: links.map(({ link }) => link) };

    const ofType = links.filter(({ link }) => link.type === target.type);
    const isSeen = ofType.some(
      ({ inside }) => this.goesByType(target) || (inside && this.counter.fit(target, inside, context)),
    );
    return { isSeen, depth, isInDoubt, links: ofType.map(({ link }) => link) };
  }
}
