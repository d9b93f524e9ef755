import { AssayError } from '../base/errors.js';
import { withoutVersion } from '../feature/canonical.js';
import { expressionOf, isProhibition, meaningOfCheck, questionsOf, type Requirement, weakness } from './model.js';

/** Which requirements mean the same, and which of them holds. */

/**
 * An imported operation is "its name or its definition", with the name as its id; the name alone must find it too.
 * So must an id that leaves out the edition which its check asks for.
 */
export function meaningsOf({ id, check }: Requirement): string[] {
  const questions = questionsOf(check);
  const named = questions.find(({ text }) => text === id || withoutVersion(text) === id);
  if (!named) return [meaningOfCheck(check)];
  const meanings = [meaningOfCheck(check), meaningOfCheck(named)];
  return named.text === id ? meanings : meanings.flatMap((meaning) => [meaning, meaning.replace(/\|[^|)]*\)/g, ')')]);
}

/** What names an edition also finds an inherited requirement that asks for any. */
export function withUnpinned(meaning: string): string[] {
  return [meaning, withoutVersion(meaning)];
}

/** What several parents hand down. Where two ask the same, the stronger holds, and of equals the later. */
export function mergeInherited(parents: Requirement[][]): Requirement[] {
  const merged = new Map<string, Requirement>();
  for (const requirements of parents) {
    const earlier = new Map(
      [...merged.values()].map((each) => [
        `${meaningOfCheck(each.check)} ${each.when && meaningOfCheck(each.when)}`,
        each,
      ]),
    );
    for (const requirement of requirements) {
      const twin = earlier.get(
        `${meaningOfCheck(requirement.check)} ${requirement.when && meaningOfCheck(requirement.when)}`,
      );
      if (twin && isProhibition(twin.expectation) !== isProhibition(requirement.expectation)) {
        throw new AssayError(
          `${requirement.id} is ${twin.expectation} in one suite that this extends, and ${requirement.expectation} in another. Drop it from one of them first.`,
        );
      }
      if (twin && weakness(twin.expectation) < weakness(requirement.expectation)) continue;
      if (twin) merged.delete(twin.id);
      addUnderOwnId(merged, requirement);
    }
  }
  return [...merged.values()];
}

/** Of two with one id, the later is named by its condition too. What a newer release added counts as the later. */
function addUnderOwnId(merged: Map<string, Requirement>, requirement: Requirement): void {
  const holder = merged.get(requirement.id);
  const takesOver = !holder || (holder.since !== undefined && requirement.since === undefined);
  if (takesOver) merged.set(requirement.id, requirement);
  const renamed = takesOver ? holder : requirement;
  if (!renamed) return;
  const id = `${renamed.id} when ${renamed.when ? expressionOf(renamed.when) : 'always'}`;
  merged.set(id, { ...renamed, id });
}
