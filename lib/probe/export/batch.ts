import type { Lines } from '../../base/lines.js';
import { child, type Element } from '../../fhir/elements.js';
import { isResourceType } from '../../profile/definitions/shapes.js';
import { topNode } from '../../profile/node.js';
import type { Specimen } from '../data/examiner.js';
import { type ExportExaminers, type ExportedRecord, examineExported, type Shown } from '../data/exported.js';
import { type LineFacts, parseLines } from './lines.js';

/** All the work on some lines of an exported file. It changes nothing, so any thread can do it. */

export interface Batch {
  run: Lines;
  /** The file's. */
  type?: string;
  maxBytes: number;
  /** The server's. */
  base: string;
  shown: Shown;
}

export interface BatchResult {
  facts: LineFacts;
  records: ExportedRecord[];
}

/** The specimens are those lines that hold a resource of FHIR R4. */
export function parseBatch({ run, type, maxBytes, base }: Batch): { facts: LineFacts; specimens: Specimen[] } {
  const { records, facts } = parseLines(run, type, maxBytes);
  const specimens = records
    .filter(({ resource }) => isResourceType(child(resource, 'resourceType')))
    .map(({ resource, faults, numbers }) => ({ node: topNode(resource as Element), base, faults, numbers }));
  return { facts, specimens };
}

export async function examineBatch(batch: Batch, examiners: ExportExaminers): Promise<BatchResult> {
  const { facts, specimens } = parseBatch(batch);
  return { facts, records: await examineExported(examiners, specimens, batch.shown) };
}
