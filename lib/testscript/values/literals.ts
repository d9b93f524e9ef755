import { clip } from '../../base/text.js';

export const PLACEHOLDER = /\$\{([^{}\n]+)\}/g;
export const QUOTED = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/gs;

/** Replaces each `${name}`, with its value as `encode` gives it. */
export type Fill = (template: string, encode?: (value: string, at: number) => string) => string;

/** A path or expression without its literals, which may be patient data. A variable's name is none. */
export function maskLiterals(expression: string): string {
  const masked = expression.replace(
    /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|(?<=\(\s*)\/[^/]+\/(?=\w*\s*\))|@\d[\w:.+-]*|\b\d{4,}\b/g,
    (literal) => (/^['"]\$\{[^{}]+\}['"]$/.test(literal) ? literal : '{value}'),
  );
  return clip(masked, 200);
}

/** A value that lands between quotes is escaped, so that O'Brien stays a name. */
export function fillEscaped(template: string, fill: Fill): string {
  const literals = [...template.matchAll(QUOTED)];
  const isQuoted = (at: number): boolean =>
    literals.some(({ index, 0: whole }) => at > index && at < index + whole.length);
  return fill(template, (value, at) => (isQuoted(at) ? value.replace(/['"\\]/g, '\\$&') : value));
}
