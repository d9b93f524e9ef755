import type { z } from 'zod';
import { didYouMean } from './suggest.js';
import type { DataPath, SettingsFile } from './yaml.js';

/** The file's data in the schema's shape, or a fault at the line of the first mistake. */
export function validate<T>(file: SettingsFile, schema: z.ZodType<T>, knownKeys: readonly string[]): T {
  const parsed = schema.safeParse(file.data, { reportInput: true });
  if (parsed.success) return parsed.data;
  const { issue, path } = deepest(parsed.error.issues, []);
  if (issue.code === 'unrecognized_keys') {
    const key = issue.keys[0] as string;
    const hint =
      didYouMean(
        key,
        knownKeys.filter((known) => known !== key),
      ) || ` The keys are ${knownKeys.join(', ')}.`;
    throw file.fault([...path, key], `unknown key "${key}".${hint}`);
  }
  const name = path.findLast((part) => typeof part === 'string');
  const subject = name ? `"${name}"` : path.length ? 'this entry' : 'the file';
  if (issue.input === undefined || issue.input === null)
    throw file.fault(path, `${subject} is ${name ? 'missing or ' : ''}empty.`);
  throw file.fault(path, `${subject} is wrong: ${issue.message.replace(/^Invalid (input|option): /, '')}.`);
}

/** Of a union's branches, the one that the author came nearest to explains the mistake best. */
function deepest(issues: z.core.$ZodIssue[], base: DataPath): { issue: z.core.$ZodIssue; path: DataPath } {
  const issue = issues.find((each) => each.code === 'unrecognized_keys') ?? (issues[0] as z.core.$ZodIssue);
  const path = [...base, ...issue.path];
  if (issue.code !== 'invalid_union') return { issue, path };
  const branches = issue.errors.map((branch) => deepest(branch, path));
  return (
    branches.find(
      (branch) => branch.path.length > path.length || !['invalid_type', 'invalid_union'].includes(branch.issue.code),
    ) ?? { issue, path }
  );
}
