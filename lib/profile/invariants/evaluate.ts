import { createRequire } from 'node:module';
import { runInNewContext } from 'node:vm';
import { cached, once } from '../../base/collections.js';
import { AssayError } from '../../base/errors.js';
import { child, isElement, text } from '../../fhir/elements.js';
import { modelOf } from '../../fhir/models.js';
import { codesOf, membershipOf } from '../checks/bindings.js';
import type { Context, Maybe } from '../context.js';
import { childrenOf, containerOf, descendantsOf, isResource, type Node, resourceOf, shapeOf } from '../node.js';
import { safePattern } from '../pattern.js';
import { parseRestful, resolve } from '../resolve.js';

/** FHIRPath on a node, with the functions that would need a server answered from what is at hand. */

type Compiled = (focus: unknown, variables: object) => unknown[];

/** One evaluation. It is synchronous, but a function may start another, so they form a stack. */
interface Evaluation {
  node: Node;
  context: Context;
  /** What to take for an answer that is not known. */
  guess: boolean;
  /** Why an answer was not known. */
  doubt?: string;
}

const running: Evaluation[] = [];
const current = (): Evaluation => running.at(-1) as Evaluation;
const fhirpath = once(() => createRequire(import.meta.url)('fhirpath') as typeof import('fhirpath'));
const MOST_MILLISECONDS = 5000;

function guessed(doubt: string): boolean {
  current().doubt ??= doubt;
  return current().guess;
}

/** fhirpath hands over the very objects of the resource, so each can be traced to its node. */
function nodeOf(value: unknown): Node {
  const { node, context } = current();
  if (value === node.value) return node;
  let top = node;
  while (top.parent) top = top.parent;
  const below = (resource: Node): Node[] => {
    const own = descendantsOf(resource, [resource]);
    const inner = own.flatMap((each) =>
      shapeOf(each).byKey.get('resource')?.isResource ? childrenOf(each, 'resource') : [],
    );
    return [...own, ...inner.flatMap(below)];
  };
  const all = context.memo(top.value as object, 'nodes', () => new Map(below(top).map((each) => [each.value, each])));
  return (isElement(value) && all.get(value)) || { ...node, value, type: 'string' };
}

function patternOf(source: string): NonNullable<ReturnType<typeof safePattern>> {
  const pattern = safePattern(source);
  if (!pattern) throw new Error('The pattern is malformed, or needs backtracking.');
  return pattern;
}

function resolveOne(value: unknown): unknown[] {
  const reference = text(child(value, 'reference') ?? value);
  const [target] = reference === undefined ? [] : resolve(nodeOf(value), reference, current().context);
  const resourceType = parseRestful(reference ?? '')?.type;
  if (reference === undefined) return [];
  const resource =
    target?.value ??
    (guessed('it follows a reference that leads outside the resource') && resourceType && { resourceType });
  return resource ? compiled('$this', undefined, true)(resource, {}) : [];
}

const onText =
  <T>(work: (value: string, ...texts: string[]) => T) =>
  ([value]: unknown[], ...texts: unknown[]): T | [] =>
    typeof value === 'string' && texts.every((each) => typeof each === 'string')
      ? work(value, ...(texts as string[]))
      : [];

const FUNCTIONS = {
  resolve: { fn: (values: unknown[]) => values.flatMap(resolveOne), arity: { 0: [] } },
  htmlChecks: { fn: () => true, arity: { 0: [] } },
  matches: { fn: onText((value, source = '') => patternOf(source).matcher(value).find()), arity: { 1: ['String'] } },
  matchesFull: { fn: onText((value, source = '') => patternOf(source).matches(value)), arity: { 1: ['String'] } },
  replaceMatches: {
    fn: onText((value, source = '', by = '') => patternOf(source).matcher(value).replaceAll(by)),
    arity: { 2: ['String', 'String'] },
  },
  memberOf: {
    arity: { 1: ['String'] },
    fn: (values: unknown[], url: string) =>
      values.map((value) => {
        const membership = membershipOf(codesOf(nodeOf(value)) ?? [], url, current().context);
        return typeof membership === 'string' ? guessed(membership) : membership;
      }),
  },
  conformsTo: {
    arity: { 1: ['String'] },
    fn: (values: unknown[], url: string) =>
      values.map((value) => {
        const profile = current().context.library.profile(url);
        if (profile instanceof AssayError) return guessed(`the profile ${profile.message}`);
        return (
          (isElement(value) ? current().context.conforms(nodeOf(value), profile.root) : undefined) ??
          guessed(`whether it meets ${url} cannot be told`)
        );
      }),
  },
};

const expressions = new Map<string, Compiled>();

function compiled(expression: string, base: string | undefined, keepsNodes = false): Compiled {
  return cached(expressions, `${base} ${keepsNodes} ${expression}`, () => {
    const options = { traceFn: () => {}, userInvocationTable: FUNCTIONS, resolveInternalTypes: !keepsNodes };
    const evaluate = fhirpath().compile(
      base ? { base, expression } : expression,
      modelOf('R4') as never,
      options as never,
    ) as Compiled;
    // Only repeat() can go on for ever.
    if (!expression.includes('repeat(')) return evaluate;
    return (focus, variables) =>
      runInNewContext('run()', { run: () => evaluate(focus, variables) }, { timeout: MOST_MILLISECONDS });
  });
}

function run(evaluation: Evaluation, expression: string, more: object, keepsNodes = false): unknown[] {
  const { node } = evaluation;
  const variables = {
    resource: resourceOf(node).value,
    rootResource: containerOf(node).value,
    sct: 'http://snomed.info/sct',
    loinc: 'http://loinc.org',
    ...more,
  };
  const baseOf = (focus: Node): string | undefined => (isResource(focus) ? undefined : shapeOf(focus).path);
  running.push(evaluation);
  try {
    if (!node.slot?.isPrimitive) return compiled(expression, baseOf(node), keepsNodes)(node.value, variables);
    // From its parent, so that it has its type and its extensions.
    const parent = node.parent as Node;
    const own = `\`${node.slot.member.name}\`[%at].select(${expression.replaceAll('%context', '$this')}\n)`;
    return compiled(own, baseOf(parent))(parent.slot?.isPrimitive ? parent.extra : parent.value, {
      ...variables,
      at: node.index ?? 0,
    });
  } finally {
    running.pop();
  }
}

/** A guess at a target's type covers every case only where nothing else is asked of the target. */
const ASKS_MORE_THAN_TYPE = /resolve\(\)(?!\s+is\s|\.is\()/;

/** True unless the expression gives false. A text says why that cannot be told. */
export function holdsOn(node: Node, expression: string, context: Context, variables: object = {}): boolean | string {
  const holds = (evaluation: Evaluation): boolean => !run(evaluation, expression, variables).includes(false);
  try {
    const first: Evaluation = { node, context, guess: true };
    const result = holds(first);
    if (first.doubt === undefined) return result;
    const isOfReference = first.doubt.includes('reference');
    const isSettled =
      !(isOfReference && (!result || ASKS_MORE_THAN_TYPE.test(expression))) &&
      holds({ node, context, guess: false }) === result;
    return isSettled ? result : first.doubt;
  } catch {
    // The engine's message may quote the resource.
    return 'its expression cannot be evaluated';
  }
}

/** Whether an expression on a resource gives a certain node of it. */
export function selects(resource: Node, expression: string, wanted: Node, context: Context): Maybe {
  try {
    const evaluation: Evaluation = { node: resource, context, guess: true };
    const isSelected = run(evaluation, expression, {}, true).some(
      (each) => fhirpath().util.valData(each) === wanted.value,
    );
    return evaluation.doubt === undefined ? isSelected : undefined;
  } catch {
    return undefined;
  }
}
