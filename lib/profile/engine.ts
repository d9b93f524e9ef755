import { cached } from '../base/collections.js';
import { type Element, isElement } from '../fhir/elements.js';
import { profilesOf } from './checks/resources.js';
import type { Context, Maybe } from './context.js';
import type { Library } from './definitions/library.js';
import type { Rule } from './definitions/rule.js';
import { derivesFrom, isResourceType, shapeOfType } from './definitions/shapes.js';
import { type Finding, Findings } from './findings.js';
import { isResource, type Node, shapeOf, topNode } from './node.js';
import { Planner } from './plan.js';
import type { Layout } from './syntax/layout.js';
import { Terminology } from './terminology/terminology.js';
import { checkNode } from './walk.js';

export interface EngineOptions {
  /** Also look for what is only a warning. */
  withWarnings?: boolean;
  /** An unknown code is only a warning, where a later edition of its system may have added it. */
  allowsLaterCodes?: boolean;
}

export interface Request {
  /** The URLs of profiles that the resource must meet, beside those that it claims. */
  profiles?: string[];
  /** Leave the resource's own claims aside. */
  ignoresClaims?: boolean;
  numbers?: Layout;
}

export interface Outcome {
  findings: Finding[];
  /** The URLs of the profiles that were applied. */
  profiles: string[];
}

/** References may lead on and on through a Bundle. */
const MOST_NESTED_TRIALS = 24;

/** Validates resources against the definitions of one library. Pure and synchronous. */
export class Engine {
  private readonly planner: Planner;
  private readonly terminology: Terminology;

  constructor(
    readonly library: Library,
    private readonly options: EngineOptions = {},
  ) {
    this.planner = new Planner(library, options.withWarnings === true);
    this.terminology = new Terminology(library);
  }

  validate(resource: unknown, { profiles: asked, ignoresClaims, numbers }: Request = {}): Outcome {
    const context = this.newContext(numbers);
    const { findings } = context;
    const type = isElement(resource) ? resource.resourceType : undefined;
    if (!isResourceType(type)) {
      const message =
        type === undefined
          ? 'It must be a resource: an object with a resourceType.'
          : 'Its resourceType must be one of FHIR R4.';
      findings.error(topNode({ resourceType: 'Resource' }), 'type', message, { found: type });
      return { findings: findings.all, profiles: [] };
    }

    const node = topNode(resource as Element);
    const profiles = profilesOf(node, context, asked, !ignoresClaims);
    checkNode(
      node,
      this.planner.plan(shapeOfType(type), [...shapeOfType(type).rules, ...profiles.map(({ root }) => root)]),
      context,
    );
    return { findings: findings.all, profiles: profiles.map(({ url }) => url) };
  }

  /** For questions about one resource, such as which slice a value is in. */
  newContext(numbers?: Layout): Context {
    const { library, planner, terminology } = this;
    let memos: WeakMap<object, Map<unknown, unknown>> | undefined;
    const memosOf = (owner: object): Map<unknown, unknown> => {
      memos ??= new WeakMap();
      return cached(memos, owner, () => new Map());
    };
    let depth = 0;

    const conforms = (node: Node, rule: Rule): Maybe => {
      const known = isElement(node.value) ? memosOf(node.value) : new Map();
      if (known.has(rule)) return known.get(rule) as Maybe;
      if (depth === MOST_NESTED_TRIALS) return undefined;
      // References may lead back here. The circle is sound if all else in it is.
      known.set(rule, true);
      depth++;
      known.set(rule, this.tryOn(node, rule, context));
      depth--;
      return known.get(rule) as Maybe;
    };
    const context: Context = {
      library,
      planner,
      terminology,
      numbers,
      findings: new Findings(),
      allowsLaterCodes: this.options.allowsLaterCodes === true,
      isTrial: false,
      conforms,
      memo: <T>(owner: object, name: string, make: () => T) => cached(memosOf(owner), name, make) as T,
    };
    return context;
  }

  /** Only what a profile demands counts. A fault by FHIR's own rules is reported where it stands. */
  private tryOn(node: Node, rule: Rule, context: Context): Maybe {
    const isRoot = !rule.id.includes('.');
    if (isRoot && !derivesFrom(node.type, rule.name)) return false;
    const findings = new Findings();
    const hasChoiceOfType = !isRoot && (isResource(node) || node.slot?.member.isChoice === true);
    const shape = shapeOf(node);
    checkNode(node, this.planner.plan(shape, [...shape.rules, rule], hasChoiceOfType), {
      ...context,
      findings,
      isTrial: true,
    });
    const own = findings.all.filter(({ profile }) => profile !== undefined);
    if (own.some(({ severity }) => severity === 'error')) return false;
    return own.some(({ severity, key }) => severity === 'unchecked' && key !== 'profile') ? undefined : true;
  }
}
