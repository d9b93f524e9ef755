import type { Target } from '../http/target.js';
import { readTargetDocument } from '../run/read-document.js';
import type { Statement } from '../statement/model.js';
import { type NetworkFlags, networkOptions } from './options.js';

export async function statementOf(target: Target, flags: NetworkFlags): Promise<Statement> {
  return (await readTargetDocument(target, await networkOptions(flags), (documents) => documents.statement()))
    .statement;
}
