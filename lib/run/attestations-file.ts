import { stringify } from 'yaml';
import { z } from 'zod';

import { validate } from '../base/settings-schema.js';
import { parseSettings } from '../base/yaml.js';
import { isElement } from '../fhir/elements.js';
import { type Requirement, subjectOf } from '../suite/model.js';
import type { Attestation } from './attestations.js';

const label = z.union([z.string().trim().min(1, 'it is blank'), z.number()], { error: 'expected text' });

const attestation = z.strictObject({
  id: label.describe('The id of an attest requirement'),
  answer: z.string({ error: 'expected yes or no' }).regex(/^(?:[Yy]es|YES|[Nn]o|NO|true|false)$/, 'expected yes or no'),
  by: label.describe('Who vouches for it'),
  date: z.iso.date({ error: 'write a real date as YYYY-MM-DD' }),
  note: label.optional(),
  target: label.optional(),
});

export const attestationsFile = z.array(attestation, { error: 'expected a list of { id, answer, by, date }' });

/** An entry of the blank file that nobody has filled in yet. */
const isOpen = (entry: unknown): boolean =>
  isElement(entry) &&
  Object.entries(entry).every(([key, value]) => ['id', 'target'].includes(key) || (value ?? '') === '');

export function parseAttestations(text: string, origin: string): Attestation[] {
  const { data, fault } = parseSettings(text, origin);

  const keys = Object.keys(attestation.shape);
  if (!Array.isArray(data)) return validate({ data: data ?? [], fault }, attestationsFile, keys) as [];

  return data.flatMap((entry, at): Attestation[] => {
    if (isOpen(entry)) return [];
    const file = { data: entry, fault: (path: (string | number)[], message: string) => fault([at, ...path], message) };
    const { id, answer, by, date, note, target } = validate(file, attestation, keys);
    const said = /^(?:yes|true)$/i.test(answer) ? 'yes' : 'no';
    return [{ id: String(id), answer: said, by: String(by), date, note: note?.toString(), target: target?.toString() }];
  });
}

export function blankAttestations(requirements: Requirement[]): string {
  const entries = requirements.map(({ id, check }) => {
    const statement = String(subjectOf(check).value).replace(/\s+/g, ' ');
    return `# ${statement}\n- id: ${stringify(id, { lineWidth: 0 })}  answer:\n  by:\n  date:\n`;
  });
  const heading =
    '# Answer yes or no, with your name, and the date as YYYY-MM-DD. An entry may also have a note and a target.\n';
  return [heading, ...entries].join('\n');
}
