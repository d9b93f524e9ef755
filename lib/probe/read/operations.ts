import { nameFromDefinition, plainOperationName, readDefinition } from '../../feature/operations.js';
import type { Question } from '../../feature/question.js';
import type { Element } from '../../fhir/elements.js';
import { outcomeText } from '../../fhir/outcome.js';
import { withQuery } from '../../search/query.js';
import type { Sending } from '../client.js';
import { onSamples, type Probe, type ProbeContext } from '../probe.js';
import { isFhirAnswer, pathOf, type Reply } from '../reply.js';
import { probeDepth } from '../settings.js';
import { Untried } from '../undecided.js';
import { testResource } from '../write/templates.js';
import { type Call, isParameters, type SafeOperation, TERMINOLOGY_OPERATIONS } from './terminology.js';

const isBundle = ({ resourceType }: Element): boolean => resourceType === 'Bundle';

async function onePatient({ records }: ProbeContext): Promise<Element> {
  return (await records.some('Patient')).records[0] as Element;
}

/** Operations that change nothing, by their names. */
const SAFE_OPERATIONS: Record<string, SafeOperation> = {
  ...TERMINOLOGY_OPERATIONS,
  versions: {
    on: [''],
    calls: async () => [
      { path: '$versions', isResult: (resource) => isParameters(resource) || 'versions' in resource },
    ],
  },
  meta: {
    async calls(type, { records, anyRecord }) {
      const paths = type
        ? (await records.some(type)).records.map((record) => `${pathOf(record)}/`)
        : [await anyRecord().then(() => '')];
      return paths.map((path) => ({ path: `${path}$meta`, isResult: isParameters }));
    },
  },
  validate: {
    async calls(type, { records, client }) {
      await records.some(type);
      const body = testResource(type, client.release) ?? { resourceType: type };
      return [{ path: `${type}/$validate`, body, isResult: ({ resourceType }) => resourceType === 'OperationOutcome' }];
    },
  },
  docref: {
    on: ['DocumentReference'],
    isCostly: true,
    calls: async (type, context) => [
      { path: withQuery(`${type}/$docref`, [['patient', String((await onePatient(context)).id)]]), isResult: isBundle },
    ],
  },
  everything: {
    on: ['Patient'],
    isCostly: true,
    calls: async (_, context) => [
      { path: `${pathOf(await onePatient(context))}/$everything?_count=5`, isResult: isBundle },
    ],
  },
};

/** The name, and the type that a definition gives. A guide's own definition counts only for `$docref`, which FHIR leaves to guides. */
function operationAsked({ value, context }: Question): { name: string; type?: string } {
  const asked = String(value);
  const definition = asked.includes('/') ? readDefinition(asked) : undefined;
  if (!definition) return { name: plainOperationName(asked), type: context?.type };
  const name = nameFromDefinition(definition);
  const type = definition.type === 'Resource' ? undefined : definition.type;
  return { name: definition.core || name === 'docref' ? name : '', type: context?.type ?? type };
}

/** Where to call it. A question about the base, or about anywhere, is met on any type that has the operation. */
function placesFor(question: Question): string[] {
  const { name, type } = operationAsked(question);
  if (!Object.hasOwn(SAFE_OPERATIONS, name)) return [];
  const { on } = SAFE_OPERATIONS[name] as SafeOperation;
  if (type !== undefined) return !on || on.includes(type) ? [type] : [];
  return on ?? (name === 'meta' && question.context ? [''] : []);
}

async function call(
  { path, body, isResult, opposite, isGuess }: Call,
  operation: SafeOperation,
  context: ProbeContext,
): Promise<void> {
  const { client, keep, testRecords } = context;
  if (body && testRecords.isHalted) throw new Untried('the server had stored what an earlier $validate sent');
  const sending: Sending = { repeats: !operation.isCostly, isFleeting: true };
  const reply = await (body ? client.send('POST', path, { body }) : client.get(path, sending));
  if (body && reply.status === 201)
    testRecords.lose(`a ${path.split('/')[0]} tagged as test data, which the server stored when asked to validate it`);

  // A terminology operation also answers 404, or "not supported", for content that it lacks.
  const isAboutContent = /value ?set|code ?system|concept|\bcode\b(?<!validate-code)/i.test(
    outcomeText(reply.resource).replace(/(?:ValueSet|CodeSystem|ConceptMap)\/\S*/g, ''),
  );
  const isRefusal = !isAboutContent && (reply.step.unsupported || [405, 501].includes(reply.status));
  if (!reply.ok && isGuess && !isRefusal)
    throw new Untried('the server gave no content to try it on, and may not know what was guessed');
  const resultIn = (own: Reply, holds: Call['isResult']): boolean | undefined =>
    own.ok && own.resource && !own.step.unsupported && (isFhirAnswer(own) || holds(own.resource))
      ? holds(own.resource)
      : undefined;
  const result = resultIn(reply, isResult);
  if (result === false && isGuess)
    throw new Untried('the server gave no content to try it on, and may not know what was guessed');
  keep(reply, {
    exists: !isAboutContent && !operation.isCostly,
    unsupported: (reply.step.unsupported && !isAboutContent) || undefined,
    facts: result === undefined ? undefined : { isResult: result },
  });
  if (!result || !opposite) return;

  const other = await client.get(opposite.path, sending);
  if (resultIn(other, opposite.isResult) === false) keep(other, { facts: { tellsCodes: false } });
}

export const operation: Probe = {
  takes(question, { mode }) {
    const isCostly = SAFE_OPERATIONS[operationAsked(question).name]?.isCostly;
    return placesFor(question).length > 0 && (!isCostly || probeDepth(mode).includes('data'));
  },
  async run(context) {
    const safe = SAFE_OPERATIONS[operationAsked(context.question).name] as SafeOperation;
    const [first = [], ...others] = await Promise.all(
      placesFor(context.question).map((type) => safe.calls(type, context)),
    );
    const calls = [first[0] ?? [], ...others.map(([own]) => own ?? []), first.slice(1)].flat();
    if (calls.length === 0) throw new Untried('the server gave no content to try it on');
    await onSamples(context, calls, (each, own) => call(each, safe, own));
  },
};
