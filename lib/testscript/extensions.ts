import { child, choice, choiceText, type Element, elements, flag, text } from '../fhir/elements.js';
import { Unsupported } from './faults.js';
import type { Script } from './script.js';

/** Other engines' extensions. They are told by the end of their URLs, since several engines publish the same ones. */

const ENGINES = /touchstone|aegis\.net|interoplab|conformancelab|fhir-crucible/i;
const UNDERSTOOD = /(?:stopTestOnFail|assert-rule(?:set)?|assert-subtest(?:-each)?|assert-query-parameter)$/;

export function extensionsEnding(element: unknown, ending: string): Element[] {
  return elements(child(element, 'extension')).filter(({ url }) => String(url).endsWith(ending));
}

export function partOf(extension: Element | undefined, name: string): string | undefined {
  return choiceText(elements(extension?.extension).find(({ url }) => url === name));
}

export function isMarked(element: unknown, ending: string): boolean | undefined {
  return flag(choice(extensionsEnding(element, ending)[0])?.value);
}

const nameOf = ({ url }: Element): string => String(url).replace(/.*\//, '');

/** A modifier may change what an element means, and so may any extension that tells another engine what to do. */
export function refuseUnknownExtensions(element: Element, what: string): void {
  const [modifier] = elements(element.modifierExtension);
  const onPrimitives = Object.keys(element).flatMap((key) => (key.startsWith('_') ? elements(element[key]) : []));
  const unknown = [element, ...onPrimitives]
    .flatMap(({ extension }) => elements(extension))
    .find((each) => ENGINES.test(String(each.url)) && !UNDERSTOOD.test(String(each.url)) && !isOff(each));
  if (modifier)
    throw new Unsupported('extension', `${what} has the modifier extension ${nameOf(modifier)}, which is not known.`);
  if (unknown) throw new Unsupported('extension', `${what} has the extension ${nameOf(unknown)}, which is not known.`);
}

function isOff(extension: Element): boolean {
  return flag(extension.valueBoolean) === false;
}

export function stopsOnFail(assert: Element | undefined): boolean {
  return (flag(assert?.stopTestOnFail) ?? isMarked(assert, 'stopTestOnFail')) !== false;
}

export interface Rule {
  /** With its file, where the script gives one. */
  name: string;
  /** The fixtures and variables that it would have made. */
  outputs: string[];
}

/** The rule or ruleset that an assert calls, as STU3's element or as an extension. */
export function ruleOf(assert: Element, { resource }: Script): Rule | undefined {
  const [extension] = ['assert-rule', 'assert-ruleset'].flatMap((ending) => extensionsEnding(assert, ending));
  const [element] = elements(assert.rule ?? assert.ruleset);
  if (!extension && !element) return undefined;

  const idOf = (each: Element | undefined): string | undefined => partOf(each, 'ruleId') ?? partOf(each, 'rulesetId');
  const id = idOf(extension) ?? text(element?.ruleId ?? element?.rulesetId) ?? 'with no id';
  const definition = elements(resource.extension).find((each) => idOf(each) === id);
  const file = partOf(definition, 'path')?.replace(/.*\//, '');
  return {
    name: file ? `${id} (${file})` : id,
    outputs: extensionsEnding(extension, 'output').flatMap((output) => partOf(output, 'name') ?? []),
  };
}
