import { asArray } from '../../base/collections.js';
import { plural } from '../../base/text.js';
import { SYSTEM_INTERACTIONS, TYPE_INTERACTIONS } from '../../feature/catalogue.js';
import { choiceText, type Element, elements, extensions, extensionUrl, isElement, text } from '../../fhir/elements.js';
import { FEATURE_EXTENSION } from '../../statement/declarations.js';
import { COMBINATION_EXTENSION } from '../../statement/read.js';
import { readExpectation } from '../model.js';
import { EXPECTATION_EXTENSION, PROHIBITED_EXTENSION } from './demands.js';

const UNDERSTOOD = [EXPECTATION_EXTENSION, PROHIBITED_EXTENSION, COMBINATION_EXTENSION, FEATURE_EXTENSION];
/** Say who wrote the statement, not what it demands. */
const ABOUT_THE_DOCUMENT = [
  'text',
  'meta',
  'contact',
  'contained',
  'useContext',
  'jurisdiction',
  'software',
  'implementation',
  'description',
];
const NO_FEATURE = [
  'acceptUnknown',
  'endpoint',
  'reliableCache',
  'event',
  'certificate',
  'chain',
  'modifier',
  'modifierExtension',
];
const NAMED_BY: Record<string, string> = { interaction: 'code', searchParam: 'name', resource: 'type' };

/** The parts of a guide's statement that the model has no place for. */
export function unreadParts(resource: Element): string[] {
  const remarks: string[] = [];
  let prose = 0;

  function visitItem(name: string, item: unknown, path: string, depth: number): void {
    if (item === null || item === '') remarks.push(`${path}: it has no value`);
    if (!isElement(item)) return;
    if (name === 'extension') {
      const url = extensionUrl(item) ?? '';
      if (url === COMBINATION_EXTENSION && !(path.includes('.resource[') && extensions(item, 'required').length))
        remarks.push(`${path}: a search combination needs a type and a required member`);
      else if (url === EXPECTATION_EXTENSION && !readExpectation(choiceText(item) ?? ''))
        remarks.push(`${path}: "${choiceText(item)}" is not a strength, so one was assumed`);
      else if (!UNDERSTOOD.includes(url) && !(depth === 0 && /structuredefinition-|web-source/.test(url)))
        remarks.push(`${path}: no feature stands for the extension ${url}`);
      return;
    }
    const key = NAMED_BY[name];
    const known = path.includes('.resource[') ? TYPE_INTERACTIONS : SYSTEM_INTERACTIONS;
    if (key && text(item[key]) === undefined) remarks.push(`${path}: it has no ${key}`);
    else if (name === 'interaction' && !known.includes(text(item.code) as string))
      remarks.push(`${path}: "${text(item.code)}" is not an interaction here`);
    else if (name === 'operation' && !item.name && !item.definition)
      remarks.push(`${path}: it has no name or definition`);
    visit(item, `${path}.`, depth + 1);
  }

  function visit(element: Element, prefix: string, depth: number): void {
    for (const [name, value] of Object.entries(element)) {
      if (depth === 0 && ABOUT_THE_DOCUMENT.includes(name)) continue;
      if (name.startsWith('_') && element[name.slice(1)] === undefined)
        remarks.push(`${prefix}${name.slice(1)}: it has no value`);
      if (name === 'documentation' || name === 'description') prose++;
      else if (NO_FEATURE.includes(name)) remarks.push(`${prefix}${name}: no feature stands for this element`);
      else
        (name.startsWith('_') ? elements(value) : asArray(value)).forEach((item, index) => {
          visitItem(name, item, `${prefix}${name}${Array.isArray(value) ? `[${index}]` : ''}`, depth);
        });
    }
  }

  visit(resource, '', 0);
  return prose
    ? [...remarks, `${plural(prose, 'passage')} of prose (documentation, description): read them in the guide`]
    : remarks;
}
