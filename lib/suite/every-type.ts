import { EVERY_TYPE } from '../feature/context.js';
import { makeQuestion } from '../feature/question.js';
import { type Check, expressionOf, isQuestion, partsOf, questionsOf, type Requirement } from './model.js';

/** A requirement with `for: "*"`, which stands for one on each type that a server lists. */
export function isTemplate({ check }: Requirement): boolean {
  return questionsOf(check).some(({ context }) => context?.type === EVERY_TYPE);
}

function checkOn(check: Check, type: string): Check {
  if (isQuestion(check))
    return check.context?.type === EVERY_TYPE ? makeQuestion({ ...check, context: { ...check.context, type } }) : check;
  const parts = partsOf(check).map((part) => checkOn(part, type));
  return 'anyOf' in check ? { anyOf: parts } : { allOf: parts };
}

function idOn(template: Requirement, check: Check, type: string): string {
  if (template.id === expressionOf(template.check)) return expressionOf(check);
  return template.id.includes('@*') ? template.id.replaceAll('@*', `@${type}`) : `${template.id}:${type}`;
}

export function requirementOn(template: Requirement, type: string): Requirement {
  const check = checkOn(template.check, type);
  return { ...template, id: idOn(template, check, type), check, when: template.when && checkOn(template.when, type) };
}

/** The requirements, with each template replaced by what it asks of these types. */
export function onListedTypes(requirements: Requirement[], types: string[]): Requirement[] {
  const templates = requirements.filter(isTemplate);
  const fixed = requirements.filter((requirement) => !isTemplate(requirement));
  const taken = new Set(fixed.map(({ id }) => id));
  const expanded = types.flatMap((type) =>
    templates
      .filter(({ onlyTypes, exceptTypes }) => (onlyTypes?.includes(type) ?? true) && !exceptTypes?.includes(type))
      .map((template) => requirementOn(template, type)),
  );
  return [...fixed, ...expanded.filter(({ id }) => !taken.has(id))];
}
