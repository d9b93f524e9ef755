import { styleText } from 'node:util';
import { printable } from '../base/text.js';

export type Style = 'red' | 'green' | 'yellow' | 'magenta' | 'bold' | 'dim';

/** Makes any text safe for a terminal, and colours it where that is wanted. */
export type Paint = (text: string, style?: Style) => string;

export function painter(colour: boolean): Paint {
  return (text, style) =>
    colour && style ? styleText(style, printable(text), { validateStream: false }) : printable(text);
}
