import { groupBy } from '../../base/collections.js';
import { decisiveForAll, decisiveForAny, type Finding } from '../../feature/answer.js';
import type { Feature } from '../../feature/catalogue.js';
import { type Context, formatContext, widening } from '../../feature/context.js';
import type { Question } from '../../feature/question.js';
import type { Declaration } from '../model.js';
import { matchListed, silent, valuesOf } from './listed.js';

function keyOf(context: Context | undefined): string {
  return context ? formatContext(context) : '';
}

/** The declarations that hold in a context: those of the narrowest place that has any. */
export function narrowest(declarations: readonly Declaration[], context: Context | undefined): Declaration[] {
  if (declarations.length === 0) return [];
  const root = context?.mode === 'client' ? [] : [undefined];
  for (const place of context ? [...widening(context), ...root] : [undefined, { mode: 'server' as const }]) {
    const here = declarations.filter((declaration) => keyOf(declaration.context) === keyOf(place));
    if (here.length) return here;
  }
  return [];
}

export function matchDeclarations(question: Question, feature: Feature, items: Declaration[]): Finding {
  const [first] = items;
  if (!first)
    return silent(`${feature.code}${question.context ? ` for ${keyOf(question.context)}` : ''}`, {
      items,
      subject: 'The statement',
      path: 'extension',
    });
  return matchListed(question, feature, {
    items,
    subject: `The feature declaration${first.context ? ` for ${keyOf(first.context)}` : ''}`,
    path: first.path,
  });
}

/** A custom feature with no context asked: it must hold in every context that declares it. */
export function matchEveryDeclared(
  question: Question,
  feature: Feature,
  declarations: readonly Declaration[],
): Finding {
  const onServer = declarations.filter(({ context }) => context?.mode !== 'client');
  if (onServer.length === 0)
    return { ...matchDeclarations(question, feature, []), values: question.value === undefined ? [] : undefined };
  const findings = [...groupBy(onServer, ({ context }) => keyOf(context)).values()].map((items) =>
    matchDeclarations(question, feature, items),
  );
  return question.value === undefined && !question.everywhere
    ? { ...decisiveForAny(findings), values: valuesOf(onServer) }
    : decisiveForAll(findings);
}
