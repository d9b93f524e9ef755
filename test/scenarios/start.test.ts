import { expect } from 'chai';
import { BUNDLE, CACHE, compiledCommand } from '../../lib/cli/compiled.js';
import { folderWith } from '../support/files.js';

describe("the command's code cache", () => {
  const source = 'return importModule(__filename); // the end';
  const started = (folder) => compiledCommand(folder).runInThisContext()(undefined, 'a', (name) => `${name}b`);

  it('may be missing, as on another Node, or damaged', () => {
    expect(started(folderWith({ [BUNDLE]: source }))).to.equal('ab');
    expect(started(folderWith({ [BUNDLE]: source, [CACHE]: 'not a cache' }))).to.equal('ab');
  });
});
