import { z } from 'zod';
import { VALUE_TYPES } from '../feature/catalogue.js';
import { NEEDS } from './model.js';

const word = z.string().min(1);
/** JSON can give `id: 7` or `version: 4.0` as a number. */
const label = z.union([word, z.number()], { error: 'expected text' });

function oneOrMore<T extends z.ZodType>(item: T, error: string) {
  return z.union([item, z.array(item).min(1, 'the list is empty')], { error });
}

const words = oneOrMore(word, 'expected text, or a list of texts');

export type CheckEntry =
  | string
  | { anyOf: CheckEntry[] }
  | { allOf: CheckEntry[] }
  | { fhirpath: string }
  | { testscript: string }
  | { attest: string };

const CHECK_HELP =
  'expected an expression such as read@Patient, a list of them, or one of anyOf, allOf, fhirpath, testscript and attest';

const check: z.ZodType<CheckEntry> = z
  .lazy(() =>
    z.union(
      [
        word.describe('feature[@context][(value)]'),
        z.strictObject({ anyOf: z.array(check).min(1, 'the list is empty') }),
        z.strictObject({ allOf: z.array(check).min(1, 'the list is empty') }),
        z.strictObject({ fhirpath: word.describe('FHIRPath on the statement, giving true or false') }),
        z.strictObject({ testscript: word.describe('A TestScript that must pass, relative to this file') }),
        z.strictObject({ attest: word.describe('What must be true, for a person to vouch for') }),
      ],
      { error: CHECK_HELP },
    ),
  )
  .meta({ id: 'check' });

const checks = oneOrMore(check, CHECK_HELP).meta({ id: 'checks' }).optional();

export const requirementEntry = z.strictObject({
  shall: checks,
  should: checks,
  may: checks,
  'should-not': checks,
  'shall-not': checks,
  drop: checks.describe('Inherited requirements to remove, by expression or id'),
  for: words.optional().describe('Contexts for each expression; "*" is every type that the server lists'),
  when: checks.describe('Applies only where all of this holds'),
  id: label.optional(),
  assumed: z.boolean().optional().describe('The guide gave no strength'),
  since: label.optional().describe('In a built-in suite: the release of fhir-assay that added it'),
  needs: z.enum(NEEDS).optional().describe('A run without this word in --probe leaves it out'),
  tried: z.boolean().optional().describe('What the server only claims or denies leaves it inconclusive'),
  note: word.optional(),
  link: words.optional(),
  links: words.optional(),
  tags: words.optional(),
});

export const customFeatureEntry = z.strictObject({
  url: word,
  name: word.optional().describe('A short name for use in expressions'),
  type: z.enum(VALUE_TYPES).optional(),
  codes: z.array(word).optional(),
  fallback: word.optional().describe('FHIRPath that gives its value where the statement does not declare it'),
});

export const profileEntry = z.strictObject({
  for: words.describe('Names of profiles, with * for any text'),
  editions: oneOrMore(label, 'expected a version, or a list of them')
    .optional()
    .describe("Only where the suite's source has one of these versions"),
  counts: z
    .union([z.enum(['all', 'claimed']), z.record(word, oneOrMore(label, 'expected a code, or a list of them'))], {
      error: 'expected all, claimed, or codes by element, such as { code: 72166-2 }',
    })
    .optional()
    .describe('The records that count, besides those that claim the profile'),
  narrow: z.boolean().optional().describe('Only a record that claims the profile can fail it'),
  asDeclared: z.boolean().optional().describe("Take the strength and condition of the suite's profile requirement"),
  allow: words.optional().describe('Types of a choice that an erratum allows, though the profile does not'),
  omit: words.optional().describe('Elements that need no support, with * for any text'),
  add: words.optional().describe('Further elements that must be supported'),
  may: words.optional().describe('Further elements to look for, as MAY'),
  either: z.array(word).min(2).optional().describe('Elements of which a server need support only one'),
  note: word.optional(),
  link: words.optional(),
  tags: words.optional(),
});

export const suiteFile = z.strictObject({
  $schema: word.optional(),
  formatVersion: z.literal(1).optional(),
  name: label.optional().describe('The default is the name of the file'),
  title: word.optional(),
  description: word.optional(),
  source: z.strictObject({ url: word.optional(), version: label.optional(), publisher: word.optional() }).optional(),
  fhirVersion: label.optional().describe('The FHIR version to ask servers for'),
  bulkData: z
    .union([z.string().regex(/^[123](?:\.\d+){0,2}$/, 'expected 1, 2 or 3'), z.literal([1, 2, 3])], {
      error: 'expected 1, 2 or 3',
    })
    .optional()
    .describe('The version of Bulk Data by whose rules exports are judged; the default is 2'),
  extends: words.optional().describe('Built-in names, or paths relative to this file'),
  notes: words.optional().describe('Shown in every report'),
  definitions: words.optional().describe('FeatureDefinition files, or packages that hold them'),
  features: z.array(customFeatureEntry).optional(),
  packages: words.optional().describe('Where its profiles are defined: name#version, or paths relative to this file'),
  profiles: z
    .array(z.union([word, profileEntry]))
    .optional()
    .describe('Rules about profiles, or the paths of suites to take them from'),
  searchParameters: z
    .record(word, z.strictObject({ type: word, expression: word }))
    .optional()
    .describe('By Type.name, for probes'),
  unconverted: z.array(word).optional(),
  skippedImports: z.array(word).optional(),
  requirements: z.array(requirementEntry).optional(),
});

export type SuiteFile = z.infer<typeof suiteFile>;
export type ProfileEntry = z.infer<typeof profileEntry>;
export type RequirementEntry = z.infer<typeof requirementEntry>;

export const SUITE_KEYS: readonly string[] = [
  ...new Set(
    [suiteFile, requirementEntry, customFeatureEntry, profileEntry].flatMap((object) => Object.keys(object.shape)),
  ),
  'anyOf',
  'allOf',
  'fhirpath',
  'testscript',
  'attest',
];
