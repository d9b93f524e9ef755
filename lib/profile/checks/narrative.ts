import { XHTML } from '../../fhir/systems.js';
import type { Context } from '../context.js';
import type { Node } from '../node.js';

/** A narrative must be well-formed, basic XHTML, with nothing active in it. */

const words = (list: string): Set<string> => new Set(list.split(' '));

const ELEMENTS = words(
  'a abbr acronym address area b bdo big blockquote br caption cite code col colgroup dd dfn div dl dt em h1 h2 h3 h4 h5 h6 hr i img kbd li map ol p pre q samp small span strong sub sup table tbody td tfoot th thead tr tt ul var',
);
const BLOCKS = words('blockquote div dl h1 h2 h3 h4 h5 h6 hr ol p pre table ul');
const COMMON_ATTRIBUTES = words(
  'abbr accesskey align axis char charoff class colspan dir headers id idref lang rowspan scope span style tabindex title valign width xml:lang xml:space',
);
const OWN_ATTRIBUTES: Record<string, Set<string>> = {
  a: words('charset coords href hreflang name rel rev shape type'),
  area: words('alt coords href nohref shape'),
  blockquote: words('cite'),
  img: words('alt border height ismap longdesc src usemap'),
  li: words('type value'),
  map: words('name'),
  ol: words('start type'),
  pre: words('space'),
  q: words('cite'),
  table: words('border cellpadding cellspacing frame rules summary'),
  td: words('nowrap'),
  th: words('nowrap'),
  ul: words('type'),
};

const TAG = /<(\/?)([\w:.-]+)/y;
const ATTRIBUTE = /\s+([\w:.-]+)\s*=\s*(?:"([^"<]*)"|'([^'<]*)')/y;
const TAG_END = /\s*(\/?)>/y;
const UNPARSED: [start: string, end: string][] = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
];
const BAD_ENTITY = /&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)/;
const MALFORMED = 'It must be well-formed XHTML.';

class Fault extends Error {
  constructor(
    message: string,
    readonly found?: string,
    readonly key = 'txt-1',
  ) {
    super(message);
  }
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

class NarrativeReader {
  private at = 0;
  private readonly open: string[] = [];
  private hasRoot = false;
  private hasContent = false;

  constructor(private readonly text: string) {}

  read(): void {
    const { text } = this;
    while (this.at < text.length) {
      const start = text.indexOf('<', this.at);
      this.readText(text.slice(this.at, start < 0 ? undefined : start));
      if (start < 0) break;
      this.at = start;
      if (text[start + 1] === '!' || text[start + 1] === '?') this.skipUnparsed();
      else this.readTag();
    }
    if (this.open.length || !this.hasRoot) throw new Fault(MALFORMED);
    if (!this.hasContent) throw new Fault('A narrative must have some text or an image.', undefined, 'txt-2');
  }

  private readText(piece: string): void {
    if (piece === '' || !/\S/.test(piece)) return;
    if (this.open.length === 0) throw new Fault('It must be one div, with nothing around it.');
    if (BAD_ENTITY.test(piece))
      throw new Fault(
        "It may use only XML's own entities, and numeric ones.",
        /&\w*;?/.exec(piece.slice(piece.search(BAD_ENTITY)))?.[0],
      );
    this.hasContent = true;
  }

  private skipUnparsed(): void {
    const [start, end] =
      UNPARSED.find(([mark]) => this.text.startsWith(mark, this.at)) ??
      (this.text[this.at + 1] === '?' ? ['<?', '?>'] : []);
    const close = end === undefined ? -1 : this.text.indexOf(end, this.at);
    if (close < 0 || end === undefined) throw new Fault(start ? MALFORMED : 'It may have no DOCTYPE.');
    this.hasContent ||= end === ']]>';
    this.at = close + end.length;
  }

  private readTag(): void {
    const [whole, closes, qualified] = matchAt(TAG, this.text, this.at) ?? [];
    if (!whole || !qualified) throw new Fault(MALFORMED);
    this.at += whole.length;
    const name = qualified.slice(qualified.indexOf(':') + 1);
    if (!closes) this.checkElement(name, qualified);

    const [end, isEmpty] = matchAt(TAG_END, this.text, this.at) ?? [];
    if (end === undefined || (closes && (isEmpty || this.open.pop() !== name))) throw new Fault(MALFORMED);
    this.at += end.length;
    if (!closes && !isEmpty) this.open.push(name);
  }

  private checkElement(name: string, qualified: string): void {
    const isRoot = this.open.length === 0;
    if (isRoot && (name !== 'div' || this.hasRoot)) throw new Fault('It must be one div, with nothing around it.');
    if (!ELEMENTS.has(name)) throw new Fault('It may hold only basic HTML elements.', name);
    if (BLOCKS.has(name) && this.open.includes('p')) throw new Fault('A paragraph may hold no block element.', name);
    this.hasRoot = true;
    this.hasContent ||= name === 'img';

    const attributes = this.readAttributes(name);
    const namespace = attributes.get(qualified === name ? 'xmlns' : `xmlns:${qualified.split(':')[0]}`);
    if ((isRoot || namespace !== undefined) && namespace !== XHTML)
      throw new Fault(`It must be in the namespace ${XHTML}.`);
  }

  private readAttributes(element: string): Map<string, string> {
    const attributes = new Map<string, string>();
    for (let found = matchAt(ATTRIBUTE, this.text, this.at); found; found = matchAt(ATTRIBUTE, this.text, this.at)) {
      const [whole, name = '', double, single] = found;
      const value = double ?? single ?? '';
      this.at += whole.length;
      if (attributes.has(name) || BAD_ENTITY.test(value)) throw new Fault(MALFORMED);
      attributes.set(name, value);
      if (!COMMON_ATTRIBUTES.has(name) && !OWN_ATTRIBUTES[element]?.has(name) && !name.startsWith('xmlns'))
        throw new Fault('It may use only basic HTML attributes.', `${name}, on ${element}`);
      if ((name === 'href' || name === 'src') && /^\s*(?:java|vb)script:/i.test(value))
        throw new Fault('It may hold no script.');
    }
    return attributes;
  }
}

export function checkNarrative(node: Node, { findings }: Context): void {
  try {
    new NarrativeReader(node.value as string).read();
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    findings.error(node, error.key, error.message, { found: error.found });
  }
}
