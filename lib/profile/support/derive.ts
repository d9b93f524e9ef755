import { capitalised } from '../../base/text.js';
import { lastSegment } from '../../feature/canonical.js';
import type { Profile } from '../definitions/profile.js';
import type { Rule } from '../definitions/rule.js';
import { coreRuleAt } from '../definitions/shapes.js';

/** What a profile says that a server must support. */

export interface Supported {
  /** An element's id. A type of a choice, or a reference's target, is written like a slice. */
  id: string;
  /** US Core asks for it in certification alone. */
  isOnlyUscdi: boolean;
  isReference: boolean;
}

const isUscdi = ({ marks = [] }: Rule): boolean => marks.some((url) => url.endsWith('/uscdi-requirement'));

/** The types and targets that are marked, among several. */
function markedOptions({ id, name, sliceName, types = [] }: Rule): string[] {
  const isChoice = name.endsWith('[x]') && !sliceName && types.length > 1;
  const ofType = (code: string): string => `${id}:${name.slice(0, -3)}${capitalised(code)}`;
  return types.flatMap(({ code, mustSupport, targets, mustSupportTargets }) => [
    ...(isChoice && mustSupport ? [ofType(code)] : []),
    ...(code === 'Reference' && targets.length > 1 ? mustSupportTargets : []).map(
      (url) => `${isChoice ? ofType(code) : id}:${lastSegment(url)}`,
    ),
  ]);
}

function isReference({ id, types }: Rule): boolean {
  return (types ?? coreRuleAt(id.replace(/:[^.]*/g, ''))?.types)?.some(({ code }) => code === 'Reference') === true;
}

function below(parent: Rule): Supported[] {
  const at = (rule: Rule): Supported[] => {
    if (rule.max === 0) return [];
    const isOnlyUscdi = !rule.mustSupport;
    const own = [
      { id: rule.id, isOnlyUscdi, isReference: isReference(rule) },
      ...markedOptions(rule).map((id) => ({ id, isOnlyUscdi, isReference: false })),
    ];
    return [...(rule.mustSupport || isUscdi(rule) ? own : []), ...below(rule), ...rule.slices.flatMap(at)];
  };
  return [...parent.children.values()].flatMap(at);
}

/** In the profile's order. A marked type that is also a marked slice is given once. */
export function supportedBy({ root }: Profile): Supported[] {
  return [...new Map(below(root).map((each) => [each.id, each])).values()];
}
