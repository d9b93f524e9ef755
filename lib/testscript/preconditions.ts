import { AssayError, orFault } from '../base/errors.js';
import { listOf } from '../base/text.js';
import { featureOf } from '../feature/catalogue.js';
import { findResource, readDocument } from '../fhir/document.js';
import { child, type Element, elements, flag, link, text } from '../fhir/elements.js';
import { releaseOf } from '../fhir/releases.js';
import { factsOf } from '../statement/facts.js';
import { indexStatement, STATEMENT_TYPES } from '../statement/read.js';
import { isAboutRequest } from './asserts/check.js';
import { extensionsEnding, isMarked, partOf } from './extensions.js';
import { Unsupported } from './faults.js';
import type { ScriptFiles } from './files.js';
import { kindOf, writes } from './interactions.js';
import type { ScriptRecord } from './record.js';
import { assertsOf, operationsOf, type Script } from './script.js';
import type { ScriptSession } from './session.js';
import type { ScriptState } from './state.js';

interface Start {
  state: ScriptState;
  files: ScriptFiles;
  session: ScriptSession;
  record: ScriptRecord;
}

/** Many scripts for servers name an origin too, so that alone is no sign. */
function signOfClientTest(script: Script): string | undefined {
  const origins = elements(script.resource.origin);
  if (origins.some((origin) => isMarked(origin, '-SUT'))) return 'its origin is marked as the system under test';
  if (origins.length === 0) return undefined;

  const operations = operationsOf(script);
  const needsBody = (operation: Element): boolean => {
    const { method, on, suffix } = kindOf(operation);
    return method.startsWith('P') && on !== 'any' && suffix === undefined;
  };
  if (operations.some((each) => each.origin !== undefined && each.sourceId === undefined && needsBody(each)))
    return 'it waits for a client to send a resource';
  const isOnRequest = (assert: Element): boolean =>
    isAboutRequest(assert) ||
    operations.some(({ requestId }) => requestId !== undefined && requestId === assert.sourceId);
  // A client's test often checks that its request was accepted.
  const telling = assertsOf(script).filter(({ response, responseCode }) => !response && !responseCode);
  const checksContent = telling.some(
    ({ expression, path, validateProfileId }) => expression ?? path ?? validateProfileId,
  );
  const isAllOnRequests = checksContent ? telling.every(isOnRequest) : assertsOf(script).every(isOnRequest);
  return telling.length > 0 && isAllOnRequests ? 'it checks only what a client sends' : undefined;
}

function checkScript({ state: { script } }: Start): void {
  if (script.unreadable) throw new Unsupported('script', script.unreadable);
  if (script.resource.modifierExtension)
    throw new Unsupported('extension', 'It has a modifier extension that this engine does not know.');
  const sign = signOfClientTest(script);
  if (sign) throw new Unsupported('client', `It tests a client, not a server: ${sign}.`);
}

function checkWrites({ state, session }: Start): void {
  if (writes(state.script) && !session.options.allowWrites)
    throw new Unsupported('writes', 'It changes data on the server, which needs --allow-writes.');
}

function checkDestinations({ state, session }: Start): void {
  const needed = elements(state.script.resource.destination).length;
  if (needed > session.servers.length)
    throw new Unsupported('destination', `It needs ${needed} destinations. Give one --server for each.`);
}

/** The server is asked only by a script that looks into resources, or turns one into another syntax. */
async function settleRelease({ state, session, record }: Start): Promise<void> {
  const { script } = state;
  const reads = /"(?:expression|path|compareToSource\w+|validateProfileId|minimumId)":/.test(
    JSON.stringify(script.resource),
  );
  const converts = operationsOf(script).some(({ sourceId, contentType }) => sourceId && contentType);
  const given = session.options.fhirVersion;
  record.askedRelease = (given === undefined && (reads || converts) && !session.isDry) || undefined;
  const version = record.askedRelease ? await session.servers[0]?.fhirVersion() : given;
  if (version !== undefined) state.release = releaseOf(version);
  else if (session.isDry) state.release = 'R4';
  else if (record.askedRelease)
    record.notes = [
      `The server states no FHIR version, so ${state.release} was assumed. Give another with --fhir-version.`,
    ];
}

/** Scripts often keep fixtures that nothing names. */
function isUsed({ id, autocreate }: Element, { resource: { setup, test, teardown, variable } }: Script): boolean {
  return (
    flag(autocreate) === true ||
    JSON.stringify([setup, test, teardown, variable]).includes(`Id":${JSON.stringify(text(id))}`)
  );
}

async function loadFixtures({ state, files, session }: Start): Promise<void> {
  const { resource } = state.script;
  for (const [index, { base }] of session.servers.entries())
    state.messages.set(`dest${index + 1}SystemConfig`, { headers: {}, isFixture: true, resource: { baseUrl: base } });

  const leftToUser = (id: string): void => {
    const { given } = state.variables;
    if (Object.hasOwn(given, id)) state.addFixture(id, files.read(given[id] as string));
    else if (!state.ruleOutputs.has(id))
      state.absent.set(
        id,
        new Unsupported('fixture', `The fixture ${id} is left to you. Give it with --var ${id}=<file>.`),
      );
  };
  for (const dynamic of extensionsEnding(resource, 'dynamic-fixture')) leftToUser(partOf(dynamic, 'id') ?? '');
  for (const fixture of elements(resource.fixture)) {
    const [id, reference] = [text(fixture.id) ?? '', link(fixture.resource)];
    if (reference === undefined) leftToUser(id);
    else if (isUsed(fixture, state.script)) state.addFixture(id, await files.find(reference));
  }
}

/** All that a statement which the script requires offers, as expressions. */
async function requiredBy(reference: string, files: ScriptFiles): Promise<string[]> {
  try {
    const { content, origin } = await files.find(reference);
    const statement = findResource(await readDocument(Buffer.from(content), origin), STATEMENT_TYPES, reference);
    return factsOf(indexStatement(statement))
      .filter(({ question: { feature } }) => feature === 'format' || featureOf(feature).scope !== 'none')
      .map(({ question }) => question.text);
  } catch (error) {
    if (!(error instanceof Unsupported || error instanceof AssayError)) throw error;
    throw unlessIgnored(`Its required capabilities cannot be checked: ${error.message}`);
  }
}

function unlessIgnored(message: string): Unsupported {
  return new Unsupported('capabilities', `${message} To run it anyway, add --ignore-capabilities.`);
}

async function checkCapabilities({ state, files, session, record }: Start): Promise<void> {
  if (session.options.ignoreCapabilities) return;
  for (const capability of elements(child(state.script.resource, 'metadata', 'capability'))) {
    const reference = link(capability.capabilities);
    if (reference === undefined || (flag(capability.required) === false && !flag(capability.validated))) continue;
    const expressions = await requiredBy(reference, files);
    const server = session.servers[Number(capability.destination ?? 1) - 1];
    if (!server || expressions.length === 0) continue;
    record.required = [...(record.required ?? []), expressions];
    const lacking = await orFault(server.lacks(expressions));
    if (lacking instanceof AssayError) throw new Unsupported('network', lacking.message);
    if (lacking.length) throw unlessIgnored(`The server lacks what it requires: ${listOf(lacking, 6)}.`);
  }
}

const PRECONDITIONS = [checkScript, checkWrites, checkDestinations, settleRelease, loadFixtures, checkCapabilities];

/** Makes a script ready, and gives what stands in its way: the first thing, or in a dry run all that a user can mend. */
export async function prepare(start: Start): Promise<Unsupported[]> {
  const obstacles: Unsupported[] = [];
  for (const precondition of PRECONDITIONS) {
    try {
      await precondition(start);
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      obstacles.push(error);
      if (!start.session.isDry || precondition === checkScript) break;
    }
  }
  return obstacles;
}
