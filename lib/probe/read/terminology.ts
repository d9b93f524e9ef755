import { child, type Element, elements, text } from '../../fhir/elements.js';
import { type Query, withQuery } from '../../search/query.js';
import { NOBODY } from '../client.js';
import type { ProbeContext } from '../probe.js';
import { pathOf } from '../reply.js';

/** One way to call an operation. With a body it is a POST. */
export interface Call {
  path: string;
  body?: Element;
  isResult(resource: Element): boolean;
  /** A call that must give the other answer. */
  opposite?: Pick<Call, 'path' | 'isResult'>;
  /** It is about content that the server was not seen to have. */
  isGuess?: boolean;
}

export interface SafeOperation {
  /** The types that it is defined on, '' for the base; undefined for all. */
  on?: string[];
  /** It can be heavy work for the server, so it is called once, and only under `--probe data`. */
  isCostly?: boolean;
  /** The likeliest to work first. */
  calls(type: string, context: ProbeContext): Promise<Call[]>;
}

export const isParameters = ({ resourceType }: Element): boolean => resourceType === 'Parameters';

function output(resource: Element, name: string): Element | undefined {
  return elements(resource.parameter).find((parameter) => parameter.name === name);
}

/** A code, and the value set or code system that holds it. */
interface Coded {
  url: string;
  system: string;
  code: string;
  isGuess?: boolean;
}

/** Any terminology server should know FHIR's own. */
const GENDERS = 'http://hl7.org/fhir/administrative-gender';
const GUESS: Coded = {
  url: 'http://hl7.org/fhir/ValueSet/administrative-gender',
  system: GENDERS,
  code: 'female',
  isGuess: true,
};

function codeIn(record: Element): Coded | undefined {
  const part = elements(child(record, 'compose', 'include')).find(({ concept }) => concept);
  const isPlain = child(record, 'compose', 'exclude') === undefined;
  const [url, system] = [text(record.url), text(record.resourceType === 'CodeSystem' ? record.url : part?.system)];
  const concept = elements(record.concept ?? part?.concept).find(({ property }) => property === undefined);
  const code = text(concept?.code);
  return url && system && code && isPlain ? { url, system, code } : undefined;
}

async function codesOf(type: string, { records }: ProbeContext): Promise<Coded[]> {
  const own = (await records.of(type)).records.flatMap((record) => codeIn(record) ?? []);
  return [...own.slice(0, 2), type === 'CodeSystem' ? { ...GUESS, url: GENDERS } : GUESS];
}

function byCode(name: string, queryOf: (coded: Coded) => Query, isResult: Call['isResult']): SafeOperation {
  return {
    on: ['CodeSystem'],
    calls: async (type, context) =>
      (await codesOf(type, context)).map((coded) => ({
        path: withQuery(`${type}/$${name}`, queryOf(coded)),
        isResult,
        isGuess: coded.isGuess,
      })),
  };
}

const says =
  (result: boolean) =>
  (resource: Element): boolean =>
    output(resource, 'result')?.valueBoolean === result;

export const TERMINOLOGY_OPERATIONS: Record<string, SafeOperation> = {
  lookup: byCode(
    'lookup',
    ({ system, code }) => [
      ['system', system],
      ['code', code],
    ],
    isParameters,
  ),
  subsumes: byCode(
    'subsumes',
    ({ system, code }) => [
      ['system', system],
      ['codeA', code],
      ['codeB', code],
    ],
    (resource) => output(resource, 'outcome')?.valueCode === 'equivalent',
  ),

  expand: {
    on: ['ValueSet'],
    async calls(type, { records }) {
      const isResult = ({ expansion }: Element): boolean => expansion !== undefined;
      const byUrl = (url: string): string =>
        withQuery(`${type}/$expand`, [
          ['url', url],
          ['count', '1'],
        ]);
      // One that lists its codes needs no code system that the server may lack.
      const sets = (await records.of(type)).records.toSorted(
        (left, right) => Number(!codeIn(left)) - Number(!codeIn(right)),
      );
      const [first, second] = sets.map((set) =>
        [text(set.url) ? byUrl(String(set.url)) : [], `${pathOf(set)}/$expand?count=1`].flat(),
      );
      const own = [...(first ?? []), ...(second?.slice(0, 1) ?? [])].map((path) => ({ path, isResult }));
      return [...own, { path: byUrl(GUESS.url), isResult, isGuess: true }];
    },
  },

  'validate-code': {
    on: ['ValueSet', 'CodeSystem'],
    async calls(type, context) {
      const pathFor = ({ url, system }: Coded, code: string): string =>
        withQuery(
          `${type}/$validate-code`,
          type === 'ValueSet'
            ? [
                ['url', url],
                ['system', system],
                ['code', code],
              ]
            : [
                ['url', url],
                ['code', code],
              ],
        );
      return (await codesOf(type, context)).map((coded) => ({
        path: pathFor(coded, coded.code),
        isResult: says(true),
        isGuess: coded.isGuess,
        opposite: { path: pathFor(coded, NOBODY), isResult: says(false) },
      }));
    },
  },

  translate: {
    on: ['ConceptMap'],
    async calls(type, { records, client }) {
      const codeName = client.release === 'R5' || client.release === 'R6' ? 'sourceCode' : 'code';
      return (await records.some(type)).records.flatMap((map) => {
        const [group] = elements(map.group);
        const [url, system, code] = [map.url, group?.source, elements(group?.element)[0]?.code].map(text);
        if (!url || !system || !code) return [];
        const path = withQuery(`${type}/$translate`, [
          ['url', url],
          ['system', system],
          [codeName, code],
        ]);
        return { path, isResult: (resource: Element) => output(resource, 'result') !== undefined };
      });
    },
  },
};
