import { cached } from '../../base/collections.js';
import { modelOf } from '../../fhir/models.js';
import type { Release } from '../../fhir/releases.js';
import { RESOURCE_TYPES } from '../../fhir/resource-types.js';
import { QUOTED } from './literals.js';

/** Scripts are tried on the Java FHIRPath engine, which takes more than the grammar does. */

const SYSTEM_TYPES = ['Boolean', 'String', 'Integer', 'Decimal', 'Date', 'DateTime', 'Time', 'Quantity'];
const typeNames = new Map<Release, string[]>();

/** The type that a name stands for, whatever its letter case. */
export function typeNamed(name: string, release: Release): string | undefined {
  const names = cached(typeNames, release, () => [
    ...Object.entries(modelOf(release).type2Parent).flat(),
    ...SYSTEM_TYPES,
    ...RESOURCE_TYPES,
  ]);
  return names.includes(name) ? name : names.find((each) => each.toLowerCase() === name.toLowerCase());
}

function respellLiteral(literal: string, isName: boolean): string {
  if (literal.startsWith('`')) return literal;
  const inner = literal.slice(1, -1);
  // Before R4, double quotes marked a name.
  if (literal.startsWith('"') && isName) return `\`${inner}\``;
  // An escape that FHIRPath lacks, such as the \d of a pattern, keeps its backslash.
  return `'${inner.replace(/\\(.)|'/gs, (whole, next?: string) => (next && /['"`\\/fnrtu]/.test(next) ? whole : `\\${whole}`))}'`;
}

function respellCode(code: string, release: Release): string {
  return code
    .replace(
      /\b(is|as|ofType)(\s*\(\s*|\s+)(\w+)\b(?![.(])/g,
      (_, word, gap, name) => word + gap + (typeNamed(name, release) ?? name),
    )
    .replace(/\.as\s*\(/g, '.ofType(')
    .replace(/\.(div|mod)\b/g, '.`$1`');
}

/** In `id.substring(0, indexOf('-'))` the arguments are about the text, where FHIRPath has them about the resource. */
function focusSubstrings(expression: string): string {
  const outline = expression.replace(QUOTED, (literal) => "'".repeat(literal.length));
  for (const { index } of outline.matchAll(/\.substring\(/g)) {
    const start = index + '.substring('.length;
    let end = start;
    for (let depth = 1; depth > 0 && end < outline.length; end++)
      depth += Number(outline[end] === '(') - Number(outline[end] === ')');
    if (/(?<![.\w])(?:indexOf|length|contains)\(/.test(outline.slice(start, end)))
      return `${expression.slice(0, index)}.select(${expression.slice(index + 1, end)})${focusSubstrings(expression.slice(end))}`;
  }
  return expression;
}

export function respell(expression: string, release: Release): string {
  const pieces = focusSubstrings(expression).split(/('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`)/s);
  return pieces
    .map((piece, at) =>
      at % 2 ? respellLiteral(piece, /[.%]\s*$/.test(pieces[at - 1] ?? '')) : respellCode(piece, release),
    )
    .join('');
}
