import { tooLarge } from '../../base/limits.js';
import { asBuffer, eachLine } from '../../base/lines.js';
import type { Piece } from '../../fhir/record-files.js';
import type { PackagedEngine } from '../../package/engine.js';
import { unreadableItem, type ValidationItem, validateText } from '../../profile/item.js';

export interface BatchSettings {
  /** The URLs of the profiles that every resource must meet. */
  profiles: string[];
  maxBytes: number;
}

export function validateBatch(
  pieces: Piece[],
  engine: PackagedEngine,
  { profiles, maxBytes }: BatchSettings,
): Promise<ValidationItem[]> {
  return engine.use((own) =>
    pieces.flatMap((piece): ValidationItem[] => {
      const { file } = piece;
      if ('whole' in piece) return [{ file, ...validateText(own, asBuffer(piece.whole), profiles, true) }];
      return [...eachLine(piece.lines, maxBytes)].map(([line, content]) => ({
        file,
        line,
        ...(content
          ? validateText(own, content, profiles, false)
          : unreadableItem(tooLarge('The line', maxBytes).message)),
      }));
    }),
  );
}

export function sizeOf(piece: Piece): number {
  return 'whole' in piece ? piece.whole.length : (piece.lines.bytes?.length ?? 0);
}
