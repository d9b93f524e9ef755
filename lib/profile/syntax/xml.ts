import { createRequire } from 'node:module';
import type { SaxesTagNS } from 'saxes';
import { AssayError, messageOf } from '../../base/errors.js';
import { MAX_DEPTH, tooDeep } from '../../base/limits.js';
import { escapeEntities } from '../../base/text.js';
import type { Element } from '../../fhir/elements.js';
import { CORE } from '../../fhir/releases.js';
import { XHTML } from '../../fhir/systems.js';
import { checkXmlBounds } from '../../fhir/xml-bounds.js';
import { isResourceType, type Shape, type Slot, shapeOfSlot, shapeOfType } from '../definitions/shapes.js';
import { type Layout, note, type Parsed, type SyntaxFault } from './layout.js';

/** FHIR's XML as its JSON, with every breach of XML's own rules that the JSON could not show. */

const IGNORED_NAMESPACES = ['http://www.w3.org/2000/xmlns/', 'http://www.w3.org/2001/XMLSchema-instance'];
const NUMBER_TYPES = ['integer', 'decimal', 'positiveInt', 'unsignedInt'];

interface Frame {
  path: string;
  line: number;
  /** Undefined for the element around a resource. */
  shape?: Shape;
  /** For a primitive, its id and extensions. */
  content: Element;
  slot?: Slot;
  value?: string;
  /** The position of the furthest member so far. */
  reached: number;
}

function typed(value: string, type: string): unknown {
  if (type === 'boolean' && (value === 'true' || value === 'false')) return value === 'true';
  return NUMBER_TYPES.includes(type) && /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/.test(value)
    ? Number(value)
    : value;
}

class XmlReader {
  readonly faults: SyntaxFault[] = [];
  readonly layout: Layout = new WeakMap();
  readonly top: Frame = { path: '', line: 1, content: {}, reached: 0 };
  private readonly open: Frame[] = [this.top];
  /** How deep inside an element that is not read as FHIR, and its text if it is a narrative. */
  private foreign = 0;
  private narrative?: Frame;

  private fault(path: string, line: number, message: string, key = 'syntax'): void {
    this.faults.push({ path, key, message, line });
  }

  openTag(tag: SaxesTagNS, line: number): void {
    const parent = this.open.at(-1) as Frame;
    if (this.foreign === 0) {
      const frame = parent.shape ? this.member(parent, parent.shape, tag, line) : this.resource(parent, tag, line);
      if (frame && frame.slot?.type !== 'xhtml') {
        this.readAttributes(frame, tag);
        this.open.push(frame);
        return;
      }
      this.narrative = frame;
    }
    if (this.narrative) this.narrative.value = (this.narrative.value ?? '') + openingTag(tag, this.foreign === 0);
    this.foreign++;
  }

  private resource(parent: Frame, tag: SaxesTagNS, line: number): Frame | undefined {
    const path = parent.path || tag.local;
    if (parent.content.resourceType) this.fault(path, line, 'It may hold only one resource.');
    else if (tag.uri !== CORE) this.fault(path, line, `A resource must be in the namespace ${CORE}.`);
    else {
      parent.content.resourceType = tag.local;
      if (isResourceType(tag.local))
        return { path, line, shape: shapeOfType(tag.local), content: parent.content, reached: 0 };
    }
    return undefined;
  }

  private member(parent: Frame, shape: Shape, tag: SaxesTagNS, line: number): Frame | undefined {
    const slot = shape.byKey.get(tag.local);
    if (!slot || slot.member.rule.isAttribute) {
      this.fault(`${parent.path}.${tag.local}`, line, `${shape.path} has no such element.`, 'unknown-element');
      return undefined;
    }
    const { name, repeats, position } = slot.member;
    const before = parent.content[slot.key] ?? parent.content[`_${slot.key}`];
    const path = `${parent.path}.${name}${repeats ? `[${(before as unknown[] | undefined)?.length ?? 0}]` : ''}`;
    const namespace = slot.type === 'xhtml' ? XHTML : CORE;
    if (tag.uri !== namespace) this.fault(path, line, `It must be in the namespace ${namespace}.`);
    if (position < parent.reached)
      this.fault(
        path,
        line,
        `It is out of order: it must come before ${shape.members[parent.reached]?.name}.`,
        'order',
      );
    parent.reached = Math.max(parent.reached, position);
    if (!repeats && before !== undefined) {
      this.fault(path, line, 'It may appear only once.', 'cardinality');
      return undefined;
    }
    return { path, line, slot, shape: slot.isResource ? undefined : shapeOfSlot(slot), content: {}, reached: 0 };
  }

  private readAttributes(frame: Frame, tag: SaxesTagNS): void {
    for (const { name, uri, value } of Object.values(tag.attributes)) {
      if (name === 'value' && frame.slot?.isPrimitive) frame.value = value;
      else if (frame.shape?.byKey.get(name)?.member.rule.isAttribute) frame.content[name] = value;
      else if (!IGNORED_NAMESPACES.includes(uri))
        this.fault(frame.path, frame.line, `It may have no attribute ${name}.`);
    }
  }

  text(piece: string, line: number): void {
    if (this.narrative) this.narrative.value += escapeEntities(piece);
    else if (this.foreign === 0 && this.open.length > 1 && /[^ \t\r\n]/.test(piece))
      this.fault((this.open.at(-1) as Frame).path, line, 'It may hold no text. A value goes in the attribute value.');
  }

  closeTag(tag: SaxesTagNS): void {
    if (this.foreign === 0) {
      this.store(this.open.pop() as Frame);
      return;
    }
    if (this.narrative && !tag.isSelfClosing) this.narrative.value += `</${tag.local}>`;
    if (--this.foreign > 0 || !this.narrative) return;
    this.store(this.narrative);
    this.narrative = undefined;
  }

  private store({ slot, content, value, line }: Frame): void {
    if (!slot) return;
    const holder = (this.open.at(-1) as Frame).content;
    const { key, type, isPrimitive, member } = slot;
    const main = isPrimitive ? (value === undefined ? null : typed(value, type)) : content;
    const extra = isPrimitive && (main === null || Object.keys(content).length) ? content : null;
    const written = { line, text: typeof main === 'number' && value !== String(main) ? value : undefined };
    if (!member.repeats) {
      Object.assign(holder, main !== null && { [key]: main }, extra && { [`_${key}`]: extra });
      note(this.layout, holder, key, written);
      return;
    }

    holder[key] ??= [];
    const list = holder[key] as unknown[];
    if (extra) holder[`_${key}`] ??= list.map(() => null);
    (holder[`_${key}`] as unknown[] | undefined)?.push(extra);
    note(this.layout, list, list.push(main) - 1, written);
  }
}

function openingTag(tag: SaxesTagNS, isOutermost: boolean): string {
  const attributes = Object.values(tag.attributes)
    .filter(({ name }) => !name.startsWith('xmlns'))
    .map(({ name, value }) => ` ${name}="${escapeEntities(value)}"`);
  const namespace = isOutermost ? XHTML : tag.uri !== XHTML && tag.uri;
  return `<${tag.local}${namespace ? ` xmlns="${escapeEntities(namespace)}"` : ''}${attributes.join('')}${tag.isSelfClosing ? '/' : ''}>`;
}

/** Throws where the text does not parse, or passes a limit. */
export function readStrictXml(text: string, origin: string): Parsed {
  checkXmlBounds(text, origin);
  const { SaxesParser } = createRequire(import.meta.url)('saxes') as typeof import('saxes');
  const parser = new SaxesParser({ xmlns: true });
  const reader = new XmlReader();
  let [depth, line] = [0, 1];
  parser.on('xmldecl', ({ encoding = 'UTF-8' }) => {
    if (!/^utf-?8$/i.test(encoding))
      reader.faults.push({ path: '', key: 'syntax', message: 'FHIR must be in UTF-8.', line: 1 });
  });
  parser.on('opentagstart', () => {
    line = parser.line;
  });
  parser.on('opentag', (tag) => {
    if (++depth > MAX_DEPTH) throw tooDeep(origin);
    reader.openTag(tag, line);
  });
  parser.on('text', (piece) => reader.text(piece, parser.line));
  parser.on('cdata', (piece) => reader.text(piece, parser.line));
  parser.on('closetag', (tag) => {
    depth--;
    reader.closeTag(tag);
  });
  try {
    parser.write(text).close();
  } catch (error) {
    if (error instanceof AssayError) throw error;
    throw new AssayError(
      `${origin} is not well-formed XML: ${messageOf(error).replace(/^(\d+):\d+: (.*?)\.?$/s, '$2 on line $1')}.`,
    );
  }
  return { resource: reader.top.content, faults: reader.faults, numbers: reader.layout, lines: () => reader.layout };
}
