import { CORE_STRUCTURES } from '../definitions/core.js';
import type { Invariant, Rule } from '../definitions/rule.js';

/** Which invariants are evaluated, and in which wording. */

/** The walk checks these itself. As published, some fail on valid resources, and all are slow. */
const IN_THE_WALK = /^(?:ele-1|dom-[2-6]|txt-[12])$/;
const isInTheWalk = ({ key, expression }: Invariant): boolean =>
  IN_THE_WALK.test(key) || (key === 'ref-1' && expression.includes("startsWith('#')"));

/**
 * R4's own, where its expression does not say what its text does, or cannot be evaluated.
 * A guide may use such a key for a rule of its own, so R4's is known by a word of its published expression.
 */
const MENDED: Record<string, { word: string; expression: string }> = {
  'que-7': { word: 'operator', expression: "operator = 'exists' implies answer is boolean" },
  'que-12': { word: 'enableBehavior', expression: 'enableWhen.count() > 1 implies enableBehavior.exists()' },
  'app-4': {
    word: 'cancelationReason',
    expression: "cancelationReason.exists() implies (status = 'noshow' or status = 'cancelled')",
  },
  'tim-9': {
    word: 'offset',
    expression:
      "offset.empty() or (when.exists() and when.all($this != 'C' and $this != 'CM' and $this != 'CD' and $this != 'CV'))",
  },
  'ras-2': { word: 'probability', expression: 'probability.ofType(decimal).all($this <= 100)' },
  'vs-1': { word: 'dateTime', expression: 'ofType(dateTime).all(toString().length() >= 8)' },
  'eld-19': {
    word: 'path.matches',
    expression:
      "path.matchesFull('[^\\\\s.,:;\\'\"/|?!@#$%&*()\\\\[\\\\]{}]{1,64}(\\\\.[^\\\\s.,:;\\'\"/|?!@#$%&*()\\\\[\\\\]{}]{1,64}(\\\\[x\\\\])?(:[^\\\\s.]+)?)*')",
  },
  'csd-1': { word: 'isDistinct', expression: 'repeat(concept).select(code).isDistinct()' },
};

/** Guides' own, by their wording. As published this one is empty where it should fail, and an error on two values. */
const REWORDED = new Map([['telecom or endpoint', 'telecom.exists() or endpoint.exists()']]);

function mended(invariant: Invariant): Invariant {
  const { key, expression: published } = invariant;
  const mend = Object.hasOwn(MENDED, key) ? MENDED[key] : undefined;
  const expression = mend && published.includes(mend.word) ? mend.expression : REWORDED.get(published);
  return expression ? { ...invariant, expression } : invariant;
}

const isCore = ({ source }: Invariant): boolean => source.startsWith(CORE_STRUCTURES);

/** Each once. A snapshot repeats those of its base, perhaps in the wording of an earlier release. */
export function invariantsOf(rules: Rule[], withWarnings: boolean): Invariant[] {
  const chosen: Invariant[] = [];
  for (const invariant of rules.flatMap(({ invariants = [] }) => invariants.map(mended))) {
    const { key, severity, expression } = invariant;
    const isWanted =
      severity === 'error' || (withWarnings && !isCore(invariant) && !/^(?:con-3|[a-z]{2,3}-0|eld-20)$/.test(key));
    const isKnown = chosen.some((other) => other.key === key && (other.expression === expression || isCore(invariant)));
    if (isWanted && !isKnown && !isInTheWalk(invariant)) chosen.push(invariant);
  }
  return chosen;
}
