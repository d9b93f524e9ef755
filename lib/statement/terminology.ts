import { append } from '../base/collections.js';
import type { Finding } from '../feature/answer.js';
import { splitCanonical } from '../feature/canonical.js';
import { featureOf } from '../feature/catalogue.js';
import type { Question } from '../feature/question.js';
import { child, choiceText, type Element, elements, extensions, flag, text, texts } from '../fhir/elements.js';
import { CORE } from '../fhir/releases.js';
import type { Declared } from './model.js';
import { matchListed } from './rules/listed.js';

const SYSTEMS = 'terminology.codeSystem';
const CONTENT_IN_R4 = `${CORE}/5.0/StructureDefinition/extension-TerminologyCapabilities.codeSystem.content`;

/** Indexes a TerminologyCapabilities once, and answers the `terminology.*` features from it. */
export function terminologyAnswers(resource: Element): (question: Question) => Finding {
  const listed = new Map<string, Declared[]>();
  let hasUnnamedSystem = false;
  elements(resource.codeSystem).forEach((system, index) => {
    const uri = text(system.uri);
    if (uri === undefined) hasUnnamedSystem = true;
    else indexSystem(system, uri, (feature, value) => append(listed, feature, { value, path: `codeSystem[${index}]` }));
  });

  return (question) => {
    const feature = featureOf(question.feature);
    const subject = 'The terminology statement';
    if (feature.element) {
      const path = feature.element;
      const raw = child(resource, ...path.split('.'));
      const values =
        path === 'expansion.parameter'
          ? elements(raw).flatMap((each) => texts(each.name))
          : feature.type === 'code'
            ? texts(raw)
            : [elements(raw).length ? true : flag(raw)];
      return matchListed(question, feature, {
        items: values.flatMap((value) => (value === undefined ? [] : { value, path })),
        subject,
        path,
      });
    }
    const systems = { items: listed.get(SYSTEMS) ?? [], subject, path: 'codeSystem' };
    // An entry with no URI speaks for any code system, so the list is then not the whole truth.
    const open = (finding: Finding): Finding =>
      finding.answer === 'no' && hasUnnamedSystem
        ? {
            ...finding,
            answer: 'unknown',
            reason: `${finding.reason} But an entry with no URI speaks for any code system.`,
          }
        : finding;
    if (feature.code === SYSTEMS) return open(matchListed(question, feature, systems));
    const all = listed.get(feature.code) ?? [];
    if (question.value === undefined)
      return matchListed(question, feature, {
        ...systems,
        items: all.map((item) =>
          /(?:subsumption|compositional)$/.test(feature.code) && String(item.value).endsWith('#false')
            ? { ...item, value: false }
            : item,
        ),
      });
    if (/\|[^#]*(?:#|$)/.test(String(question.value)))
      return {
        answer: 'unknown',
        reason: `${feature.code} is told for a code system as a whole. Ask without |version.`,
      };
    const system = systemOf(String(question.value));
    const served = open(matchListed({ ...question, feature: SYSTEMS, value: system }, featureOf(SYSTEMS), systems));
    if (served.answer !== 'yes') return served;
    const items = all.filter(({ value }) => systemOf(String(value)) === system);
    return matchListed(question, feature, {
      items,
      subject: `The entry for ${system}`,
      path: served.path ?? 'codeSystem',
    });
  };
}

function systemOf(value: string): string {
  return splitCanonical(value.replace(/#[^#]*$/, '')).url;
}

function indexSystem(system: Element, uri: string, add: (feature: string, value: string) => void): void {
  const detail = (name: string, values: string[]): void => {
    for (const value of values) add(`${SYSTEMS}.${name}`, `${uri}#${value}`);
  };
  const versions = elements(system.version);
  const codes = versions.flatMap((version) => texts(version.code));
  for (const canonical of codes.length ? codes.map((code) => `${uri}|${code}`) : [uri]) add(SYSTEMS, canonical);
  detail('content', texts(system.content ?? choiceText(extensions(system, CONTENT_IN_R4)[0])));
  for (const [name, flags] of [
    ['subsumption', [system.subsumption]],
    ['compositional', versions.map((version) => version.compositional)],
  ] as const) {
    for (const value of flags.map(flag))
      if (value !== undefined) add(`${SYSTEMS}.${name}`, value ? uri : `${uri}#false`);
  }
  for (const version of versions) {
    detail('language', texts(version.language));
    detail('property', texts(version.property));
    for (const filter of elements(version.filter)) {
      detail(
        'filter',
        texts(filter.code).flatMap((code) => [code, ...texts(filter.op).map((operator) => `${code}:${operator}`)]),
      );
    }
  }
}
