import { asArray } from '../../base/collections.js';
import { decodeText } from '../../base/decode.js';
import { AssayError, attempt } from '../../base/errors.js';
import { DEFAULT_MAX_BYTES } from '../../base/limits.js';
import { eachLine } from '../../base/lines.js';
import { listOf, plural } from '../../base/text.js';
import { child, type Element } from '../../fhir/elements.js';
import { type Piece, piecesOf, recordFiles } from '../../fhir/record-files.js';
import type { NetworkOptions } from '../../http/connection.js';
import { Interrupted } from '../../http/exchange.js';
import { isResourceType } from '../../profile/definitions/shapes.js';
import { childrenOf, type Node, pathOf, topNode } from '../../profile/node.js';
import type { Parsed } from '../../profile/syntax/layout.js';
import { readResource } from '../../profile/syntax/read.js';
import { referencesIn } from '../records/references.js';
import type { Census } from './census.js';
import type { Specimen } from './examiner.js';

/** A target's records, from `--data`. */

type Text = [place: string, text: string | undefined];

/** How a file was saved says nothing of the server, so any encoding will do. */
function textsOf(piece: Piece, maxBytes: number): Text[] {
  const { file } = piece;
  if ('lines' in piece)
    return [...eachLine(piece.lines, maxBytes)].map(([line, bytes]) => [`${file}:${line}`, bytes && decodeText(bytes)]);
  const whole = decodeText(piece.whole);
  if (!/^\s*\{[^\r\n]*\}\s*[\r\n]\{/.test(whole)) return [[file, whole]];
  return whole.split(/\r\n?|\n/).flatMap((line, at): Text[] => (line.trim() ? [[`${file}:${at + 1}`, line]] : []));
}

function withEntries(node: Node): Node[] {
  const entries = node.type === 'Bundle' ? childrenOf(node, 'entry') : [];
  const held = entries.flatMap((entry) => childrenOf(entry, 'resource')).filter(({ type }) => isResourceType(type));
  return [node, ...held.flatMap(withEntries)];
}

/** A record, or a list of them; and all that a Bundle holds. */
export function specimensOf({ resource, faults, numbers }: Parsed, home?: string): Specimen[] {
  const records = asArray(resource).filter((each) => isResourceType(child(each, 'resourceType'))) as Element[];
  return records
    .flatMap((record) => withEntries(topNode(record)))
    .map((node) => {
      const start = faults.length ? pathOf(node) : '';
      const own = faults.filter(({ path }) => path.startsWith(`${start}.`));
      return {
        node,
        home,
        numbers,
        faults: own.map((each) => ({ ...each, path: node.type + each.path.slice(start.length) })),
      };
    });
}

class FileReader {
  private readonly unreadable: string[] = [];
  private foreign = 0;
  private count = 0;

  constructor(
    private readonly census: Census,
    private readonly home: string | undefined,
  ) {}

  read([place, text]: Text): Specimen[] {
    const parsed = text === undefined ? undefined : attempt(() => readResource(text, place));
    const specimens = parsed === undefined || parsed instanceof AssayError ? undefined : specimensOf(parsed, this.home);
    // A file may be something else than a record, such as a manifest. A line may not.
    if (!specimens || (specimens.length === 0 && /:\d+$/.test(place))) {
      this.unreadable.push(place);
      this.doubt(/^\s*(?:\{\s*"resourceType"\s*:\s*"|<)([A-Z]\w+)/.exec(text ?? '')?.[1]);
      return [];
    }
    if (specimens.length === 0) this.foreign++;
    this.count += specimens.length;
    for (const { node } of specimens.filter((each) => each.node.type !== 'Bundle'))
      for (const path of referencesIn(node.value as Element, '')) {
        const [type] = path.split('/');
        if (isResourceType(type)) this.census.refersTo.add(`${node.type} ${type}`);
      }
    return specimens;
  }

  /** A record that cannot be read may be the invalid one. */
  doubt(type: string | undefined): void {
    const types = isResourceType(type) && type !== 'Bundle' ? [type] : this.census.types;
    for (const each of types) this.census.cover(each, { trouble: 'some of the files could not be read' });
  }

  finish(paths: string[]): void {
    const { unreadable, foreign, census } = this;
    if (unreadable.length)
      census.problems.push(
        `${plural(unreadable.length, 'record')} could not be read, for broken syntax, an unknown type or too great a size: ${listOf(unreadable, 3)}. "fhir-assay validate" tells more.`,
      );
    else if (this.count === 0) census.problems.push(`${listOf(paths)} holds no record of FHIR R4. Check the path.`);
    if (foreign)
      census.notes.add(
        `${plural(foreign, 'file')} held no record of FHIR R4, and ${foreign > 1 ? 'were' : 'was'} passed over.`,
      );
  }
}

export async function takeFiles(
  census: Census,
  paths: string[],
  options: NetworkOptions & { home?: string },
): Promise<void> {
  const { maxBytes = DEFAULT_MAX_BYTES, signal } = options;
  const reader = new FileReader(census, options.home);
  for (const file of recordFiles(paths)) {
    try {
      for await (const piece of piecesOf(file, maxBytes)) {
        if (signal?.aborted) throw new Interrupted();
        await census.add(textsOf(piece, maxBytes).flatMap((text) => reader.read(text)));
      }
    } catch (error) {
      if (!(error instanceof AssayError) || error instanceof Interrupted) throw error;
      census.problems.push(error.message);
      reader.doubt(undefined);
    }
  }
  reader.finish(paths);
}
