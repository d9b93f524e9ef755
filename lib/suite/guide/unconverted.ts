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
    const fault = name === 'extension' ? faultOfExtension(item, path, depth) : faultOfEntry(name, item, path);
    if (fault) remarks.push(`${path}: ${fault}`);
    if (name !== 'extension') visit(item, `${path}.`, depth + 1);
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

function faultOfExtension(extension: Element, path: string, depth: number): string | undefined {
  const url = extensionUrl(extension) ?? '';
  if (url === COMBINATION_EXTENSION && !(path.includes('.resource[') && extensions(extension, 'required').length))
    return 'a search combination needs a type and a required member';
  if (url === EXPECTATION_EXTENSION && !readExpectation(choiceText(extension) ?? ''))
    return `"${choiceText(extension)}" is not a strength, so one was assumed`;
  const isAboutTheDocument = depth === 0 && /structuredefinition-|web-source/.test(url);
  return UNDERSTOOD.includes(url) || isAboutTheDocument ? undefined : `no feature stands for the extension ${url}`;
}

function faultOfEntry(name: string, entry: Element, path: string): string | undefined {
  const key = NAMED_BY[name];
  if (key && text(entry[key]) === undefined) return `it has no ${key}`;
  const known = path.includes('.resource[') ? TYPE_INTERACTIONS : SYSTEM_INTERACTIONS;
  if (name === 'interaction' && !known.includes(text(entry.code) as string))
    return `"${text(entry.code)}" is not an interaction here`;
  return name === 'operation' && !entry.name && !entry.definition ? 'it has no name or definition' : undefined;
}
