import { asArray } from '../base/collections.js';
import { escapeEntities } from '../base/text.js';
import { type Element, isElement } from './elements.js';
import { CORE } from './releases.js';

const FIRST = ['id', 'meta', 'implicitRules', 'language', 'text', 'contained', 'extension', 'modifierExtension'];

/** FHIR JSON as FHIR XML. Beyond the elements that every resource starts with, the JSON's order is kept. */
export function writeXml(resource: Element): string {
  return resourceXml(resource, ` xmlns="${CORE}"`);
}

function isName(name: unknown): name is string {
  return typeof name === 'string' && /^[A-Za-z]\w*$/.test(name);
}

function attribute(name: string, value: unknown): string {
  if (value === undefined || typeof value === 'object') return '';
  const spelled = escapeEntities(String(value)).replace(/\p{Cc}/gu, (control) =>
    /[\t\n\r]/.test(control) ? `&#${control.charCodeAt(0)};` : control < ' ' ? '\uFFFD' : control,
  );
  return ` ${name}="${spelled}"`;
}

function resourceXml({ resourceType, ...content }: Element, namespace = ''): string {
  const name = isName(resourceType) ? resourceType : 'Basic';
  return `<${name}${namespace}>${childrenXml(content, FIRST)}</${name}>`;
}

function childrenXml(element: Element, first: string[]): string {
  const names = new Set([...first, ...Object.keys(element).map((key) => key.replace(/^_/, ''))].filter(isName));
  return [...names]
    .flatMap((name) => {
      const [values, extras] = [asArray(element[name]), asArray(element[`_${name}`])];
      return Array.from({ length: Math.max(values.length, extras.length) }, (_, at) =>
        elementXml(name, values[at], extras[at]),
      );
    })
    .join('');
}

function elementXml(name: string, value: unknown, extra: unknown): string {
  if (name === 'div' && typeof value === 'string') return value;
  if (isElement(value) && value.resourceType) return `<${name}>${resourceXml(value)}</${name}>`;
  if ((value === null || value === undefined) && !isElement(extra)) return '';
  const { id, ...content } = isElement(value) ? value : isElement(extra) ? extra : ({} as Element);
  let attributes = attribute('id', id) + (isElement(value) ? '' : attribute('value', value));
  if (name === 'extension' || name === 'modifierExtension') {
    attributes += attribute('url', content.url);
    content.url = undefined;
  }
  const children = childrenXml(content, ['extension', 'modifierExtension']);
  return children ? `<${name}${attributes}>${children}</${name}>` : `<${name}${attributes}/>`;
}
