import { AssayError } from '../base/errors.js';
import { MAX_DEPTH, nodeLimit, tooDeep, tooManyNodes } from '../base/limits.js';

/** Refuses, before any parser reads it, XML that has a DOCTYPE or is too deep or crowded. */
export function checkXmlBounds(content: string, origin: string): void {
  // A DOCTYPE can be as long as the document.
  if (/^<!DOCTYPE/i.test(afterProlog(content)))
    throw new AssayError(`${origin} has a DOCTYPE, which FHIR forbids because it can pull in other files. Remove it.`);
  countTags(content, origin);
}

/** A quick count before any tree is built. It errs only on the low side, and the parser counts exactly. */
function countTags(content: string, origin: string): void {
  const marks = /<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[[\s\S]*?(?:]]>|$)|<\/|<\?|<|\/>|=["']/g;
  const limit = nodeLimit(content.length);
  let [depth, tags, attributes] = [0, 0, 0];
  for (let mark = marks.exec(content); mark; mark = marks.exec(content)) {
    if (mark[0] === '</' || mark[0] === '/>') depth--;
    else if (mark[0][0] === '=') attributes++;
    else if (mark[0] === '<') {
      tags++;
      if (++depth > MAX_DEPTH) throw tooDeep(origin);
    }
    if (Math.max(tags, attributes) > limit) throw tooManyNodes(origin, limit);
  }
}

function afterProlog(content: string): string {
  const prolog = /\s+|<\?[\s\S]*?\?>|<!--[\s\S]*?-->/y;
  let end = 0;
  while (prolog.test(content)) end = prolog.lastIndex;
  return content.slice(end, end + 9);
}
