import { createHash } from 'node:crypto';
import { z } from 'zod';
import { AssayError } from '../base/errors.js';
import { VALUE_TYPES } from '../feature/catalogue.js';
import { makeQuestion } from '../feature/question.js';
import {
  type Check,
  EXPECTATIONS,
  expressionOf,
  isQuestion,
  NEEDS,
  type Requirement,
  type Suite,
} from '../suite/model.js';

/**
 * The format of `suites.json`. It is published in schemas/, and only ever gains optional fields.
 * Suites pass through it in both directions, so the model in suite/ is free to change.
 */

const text = z.string().optional();
const texts = z.array(z.string()).optional();
const flag = z.boolean().optional();

const storedQuestion = z.object({
  text: z.string().describe('The expression, for a reader. Its parts are what count.'),
  feature: z.string(),
  context: z.object({ mode: z.enum(['server', 'client']), type: text, detail: text }).optional(),
  value: z.union([z.string(), z.number(), z.boolean()]).optional(),
  atLeast: flag,
  everywhere: flag,
  valueType: z.enum(VALUE_TYPES).optional(),
  fallback: text,
});

type StoredCheck = z.infer<typeof storedQuestion> | { anyOf: StoredCheck[] } | { allOf: StoredCheck[] };

const storedCheck: z.ZodType<StoredCheck> = z
  .lazy(() =>
    z.union([
      storedQuestion,
      z.object({ anyOf: z.array(storedCheck).min(1) }),
      z.object({ allOf: z.array(storedCheck).min(1) }),
    ]),
  )
  .meta({ id: 'storedCheck' });

const storedRequirement = z.object({
  id: z.string(),
  expectation: z.enum(EXPECTATIONS),
  check: storedCheck,
  when: storedCheck.optional(),
  assumed: flag,
  since: text,
  needs: z.enum(NEEDS).optional(),
  tried: flag,
  onlyTypes: texts,
  exceptTypes: texts,
  note: text,
  links: texts,
  tags: texts,
});

export const storedSuitesFile = z.array(
  z.object({
    name: z.string(),
    title: text,
    source: z.object({ url: text, version: text, publisher: text }).optional(),
    notes: texts,
    unconverted: texts,
    skippedImports: texts,
    definitions: z.array(z.object({ name: z.string(), version: text, sha256: z.string() })).optional(),
    fhirVersion: text,
    searchParameters: z.record(z.string(), z.object({ type: z.string(), expression: z.string() })).optional(),
    filters: texts,
    requirements: z.array(storedRequirement),
  }),
);

/** Whatever else the model holds is left out, such as where a TestScript lay on the tester's disk. */
export function toStoredSuites(suites: Suite[]): z.infer<typeof storedSuitesFile> {
  return storedSuitesFile.parse(suites);
}

function toCheck(stored: StoredCheck): Check {
  if ('anyOf' in stored) return { anyOf: stored.anyOf.map(toCheck) };
  return 'allOf' in stored ? { allOf: stored.allOf.map(toCheck) } : makeQuestion(stored);
}

export function fromStoredSuites(data: unknown, origin: string): Suite[] {
  const suites = storedSuitesFile.safeParse(data).data;
  if (!suites) throw new AssayError(`${origin} is not as fhir-assay writes it.`);
  return suites.map((suite) => ({
    ...suite,
    requirements: suite.requirements.map((each) => ({
      ...each,
      check: toCheck(each.check),
      when: each.when && toCheck(each.when),
    })),
  }));
}

/** Equal for two suites that ask the same under the same ids, in whatever order and with whatever notes. */
export function fingerprintOf(requirements: Requirement[]): string {
  const spell = (check: Check): string =>
    `${expressionOf(check)}${isQuestion(check) && check.everywhere ? ' everywhere' : ''}`;
  const lines = requirements.map(
    ({ id, expectation, check, when, onlyTypes, exceptTypes, tried }) =>
      JSON.stringify([id, expectation, spell(check), when && spell(when), onlyTypes, exceptTypes]) +
      (tried ? ' tried' : ''),
  );
  return createHash('sha256').update(lines.sort().join('\n')).digest('hex');
}
