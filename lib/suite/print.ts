import { Document, isScalar, visit } from 'yaml';
import type { SuiteFile } from './schema.js';

/** A suite as YAML that is pleasant to read and to diff: short lists on one line, long ones an item a line. */
export function printSuite(suite: SuiteFile, comment?: string): string {
  const document = new Document(suite, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list) {
      const texts = list.items.map((item) => (isScalar(item) ? String(item.value) : undefined));
      list.flow = texts.every((item) => item !== undefined) && texts.join(', ').length <= 96;
    },
  });
  if (comment) document.commentBefore = ` ${comment}`;
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
