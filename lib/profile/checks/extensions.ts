import { AssayError } from '../../base/errors.js';
import { listOf } from '../../base/text.js';
import { child, type Element } from '../../fhir/elements.js';
import { anyHolds, type Context, type Maybe } from '../context.js';
import type { Profile } from '../definitions/profile.js';
import type { Rule } from '../definitions/rule.js';
import { coreType } from '../definitions/shapes.js';
import { holdsOn, selects } from '../invariants/evaluate.js';
import { isResource, type Node, resourceOf, shapeOf } from '../node.js';
import type { Plan } from '../plan.js';
import { isAbsolute } from './primitives.js';

const urlOf = ({ value }: Node): unknown => (value as Element).url;

function profileOf(node: Node, { library }: Context): Profile | AssayError | undefined {
  const url = urlOf(node);
  return typeof url === 'string' && isAbsolute(url) ? library.profile(url) : undefined;
}

export function definitionOfExtension(node: Node, context: Context): Rule[] | undefined {
  const profile = profileOf(node, context);
  return profile && !(profile instanceof AssayError) && profile.type === 'Extension' ? [profile.root] : undefined;
}

/** The paths by which a context may name a node: by its type, and from each element above it. */
function namesOf(node: Node): string[] {
  const own = [...(coreType(node.type)?.lineage ?? []), shapeOf(node).path, 'Element', 'Base'];
  if (isResource(node))
    return shapeOf(node).byName.has('url') ? [...own, 'CanonicalResource', 'MetadataResource'] : own;
  const { member, key } = node.slot as NonNullable<Node['slot']>;
  const parts = [...new Set([member.rule.name, member.name, key])];
  return [...own, ...namesOf(node.parent as Node).flatMap((above) => parts.map((part) => `${above}.${part}`))].slice(
    0,
    200,
  );
}

function isInContext(host: Node, { type, expression }: Profile['contexts'][number], context: Context): Maybe {
  if (type === 'fhirpath') return selects(resourceOf(host), expression, host, context);
  if (type === 'element') return namesOf(host).includes(expression.replace(/^.*#|:[^.]*/g, ''));
  const extension = host.type === 'Extension' ? host : host.parent;
  if (extension?.type !== 'Extension') return false;
  const [outer, inner] = expression.split('#');
  const urls = [extension, extension.parent].map((each) => child(each?.value, 'url'));
  return inner ? urls[0] === inner && urls[1] === outer : urls.includes(outer);
}

function checkPlace(node: Node, { url, contexts, contextInvariants, root }: Profile, context: Context): void {
  const { findings } = context;
  const host = node.parent as Node;
  const details = { source: url };
  const isModifying = node.slot?.key === 'modifierExtension';
  if (isModifying !== (root.isModifier === true))
    findings.error(
      node,
      'extension',
      isModifying
        ? `${url} is no modifier, so it must stand under extension.`
        : `${url} is a modifier, so it must stand under modifierExtension.`,
      details,
    );

  const isAllowed = contexts.length === 0 || anyHolds(contexts.map((each) => isInContext(host, each, context)));
  if (isAllowed === false)
    findings.error(
      node,
      'extension-context',
      `${url} may stand only on ${listOf(contexts.map(({ expression }) => expression))}.`,
      details,
    );
  if (isAllowed === undefined)
    findings.unchecked(node, 'extension-context', `Whether ${url} may stand here cannot be told.`, details);
  for (const expression of isAllowed ? contextInvariants : []) {
    const holds = holdsOn(host, expression, context, { extension: node.value });
    if (holds === false)
      findings.error(node, 'extension-context', `${url} may stand only where ${expression}.`, details);
    else if (holds !== true)
      findings.unchecked(
        node,
        'extension-context',
        `Whether ${url} may stand here was not checked: ${holds}.`,
        details,
      );
  }
}

/** A part of a complex extension has a plain name, which its definition must know. */
function checkPart(node: Node, plan: Plan, context: Context): void {
  const parent = node.parent as Node;
  if (parent.type !== 'Extension') {
    context.findings.error(node, 'extension', 'It must be an absolute URL.', {
      child: 'url',
      found: urlOf(node),
    });
    return;
  }
  const profile = profileOf(parent, context);
  if (profile && !(profile instanceof AssayError) && !plan.rules.some(({ sliceName }) => sliceName))
    context.findings.error(node, 'extension', `${profile.url} has no such part.`, {
      found: urlOf(node),
      source: profile.url,
    });
}

export function checkExtension(node: Node, context: Context, plan: Plan): void {
  const { findings } = context;
  const url = urlOf(node);
  if (typeof url !== 'string' || context.isTrial) return;
  const profile = profileOf(node, context);
  if (url.includes('|')) findings.error(node, 'extension', 'It may have no version.', { child: 'url', found: url });
  else if (!profile) checkPart(node, plan, context);
  else if (profile instanceof AssayError) findings.unchecked(node, 'extension', `The extension ${profile.message}.`);
  else if (profile.type !== 'Extension')
    findings.error(node, 'extension', 'It must name the definition of an extension.', { child: 'url', found: url });
  else checkPlace(node, profile, context);
}
