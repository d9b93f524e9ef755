import { SaxesParser, type SaxesTagNS } from 'saxes';
import { AssayError, messageOf } from '../base/errors.js';
import { MAX_DEPTH, tooDeep } from '../base/limits.js';
import { escapeEntities } from '../base/text.js';
import type { Element } from './elements.js';
import { CORE, type Release } from './releases.js';
import { XHTML } from './systems.js';
import { type Node, treeToResource } from './tree.js';
import { checkXmlBounds } from './xml-bounds.js';

export function readXml(content: string, origin: string, release?: Release): Element {
  const root = parse(content, origin);
  if (!root || !/^[A-Z]/.test(root.name)) {
    throw new AssayError(
      `${origin} is XML, but not a FHIR resource: its root is not a resource in ${CORE}. Check its source.`,
    );
  }
  return treeToResource(root, release);
}

function parse(content: string, origin: string): Node | undefined {
  const parser = new SaxesParser({ xmlns: true });
  const top: Node = { name: '', children: [] };
  const open: Node[] = [top];
  let depth = 0;
  /** The depth at which a narrative or an element of another namespace began. */
  let foreignFrom: number | undefined;
  let narrative: Node | undefined;

  checkXmlBounds(content, origin);
  parser.on('opentag', (tag) => {
    if (++depth > MAX_DEPTH) throw tooDeep(origin);
    const parent = open.at(-1) as Node;
    if (foreignFrom === undefined && (tag.uri === CORE || (tag.uri === '' && tag.local !== 'div'))) {
      const node = toNode(tag);
      parent.children.push(node);
      open.push(node);
      return;
    }
    if (foreignFrom === undefined) {
      foreignFrom = depth;
      narrative = tag.local === 'div' ? { name: 'div', value: '', children: [] } : undefined;
      if (narrative) parent.children.push(narrative);
    }
    if (narrative) narrative.value += openingTag(tag, depth === foreignFrom);
  });
  const onText = (piece: string): void => {
    if (narrative) narrative.value += escapeEntities(piece);
  };
  parser.on('text', onText);
  parser.on('cdata', onText);
  parser.on('closetag', (tag) => {
    if (foreignFrom === undefined) open.pop();
    if (narrative && !tag.isSelfClosing) narrative.value += `</${tag.local}>`;
    if (foreignFrom === depth--) [foreignFrom, narrative] = [undefined, undefined];
  });
  try {
    parser.write(content).close();
  } catch (error) {
    if (error instanceof AssayError) throw error;
    const cause = messageOf(error).replace(/^(\d+):\d+: (.*?)\.?$/s, '$2 on line $1');
    throw new AssayError(`${origin} is not well-formed XML: ${cause}. Check that it is whole and unedited.`);
  }
  return top.children[0];
}

function toNode(tag: SaxesTagNS): Node {
  const node: Node = { name: tag.local, value: tag.attributes.value?.value, children: [] };
  for (const name of ['id', 'url']) {
    const value = tag.attributes[name]?.value;
    if (value !== undefined) node.children.push({ name, value, children: [] });
  }
  return node;
}

function openingTag(tag: SaxesTagNS, outermost: boolean): string {
  const attributes = Object.values(tag.attributes)
    .filter(({ name }) => !name.startsWith('xmlns'))
    .map(({ name, value }) => ` ${name}="${escapeEntities(value)}"`);
  return `<${tag.local}${outermost ? ` xmlns="${XHTML}"` : ''}${attributes.join('')}${tag.isSelfClosing ? '/' : ''}>`;
}
