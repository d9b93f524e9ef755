import { readFileSync } from 'node:fs';
import { createValidator } from '../../lib/index.js';
import { corpus } from './corpus.js';
import { folderWith } from './files.js';

const plain = (path) => path.replace(/\.ofType\(\w+\)|f:|^\//g, '').replaceAll('/', '.');

/** Ours names the element that is missing or at fault, where HL7's often names its parent. */
const isAt = (ours, theirs) =>
  theirs === null ||
  [ours, ours.replace(/\.[^.]*$/, '')].some((each) => [each, each.replace(/\[\d+\]$/, '')].includes(plain(theirs)));

/** Each of HL7's cases, with our item, and whether we have an error at one of the paths where HL7's validator has one. */
export async function runValidatorCases() {
  const listed = JSON.parse(readFileSync(corpus('validator', 'cases.json'), 'utf8'));
  const packageCache = folderWith();
  const done = [];
  for (const each of listed.cases ?? listed) {
    const validator = await createValidator({
      packages: each.supporting.map((name) => corpus('validator', 'files', name)),
      offline: true,
      packageCache,
    });
    const item = await validator.validate(readFileSync(corpus('validator', 'files', each.file)), {
      profile: each.profile ?? undefined,
    });
    const errors = item.issues.filter(({ severity }) => severity === 'error');
    done.push({
      ...each,
      item,
      isCaught: errors.some(({ path }) => each.errors.some((expected) => isAt(path, expected.path))),
    });
  }
  return done;
}
