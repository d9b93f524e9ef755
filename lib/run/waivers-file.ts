import { z } from 'zod';
import { refuseNewerFormat } from '../base/format-version.js';
import { validate } from '../base/settings-schema.js';
import { parseSettings } from '../base/yaml.js';
import type { Waiver } from './waivers.js';

const label = z.union([z.string().trim().min(1, 'it is blank'), z.number()], { error: 'expected text' });

const waiver = z.strictObject({
  id: label.describe("A requirement's id; * stands for any characters"),
  reason: label,
  expires: z.iso.date({ error: 'write a real date as YYYY-MM-DD' }).describe('The last day on which it holds, in UTC'),
  target: label.optional(),
  suite: label.optional(),
});

const versioned = z.strictObject({
  $schema: z.string().optional(),
  formatVersion: z.literal(1).optional(),
  waivers: z.array(waiver).default([]),
});

/** A bare list is format version 1. */
export const waiversFile = z.union([z.array(waiver), versioned], {
  error: 'expected a list of { id, reason, expires }',
});

export function parseWaivers(text: string, origin: string): Waiver[] {
  const file = parseSettings(text, origin);
  refuseNewerFormat(file.data, 'waivers', origin);
  const content = validate({ ...file, data: file.data ?? [] }, waiversFile, [
    ...Object.keys(waiver.shape),
    ...Object.keys(versioned.shape),
  ]);
  return (Array.isArray(content) ? content : content.waivers).map(({ id, reason, expires, target, suite }) => ({
    id: String(id),
    reason: String(reason),
    expires,
    target: target?.toString(),
    suite: suite?.toString(),
  }));
}
