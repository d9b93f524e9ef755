import { unique } from '../base/collections.js';
import type { HttpReply, HttpRequest } from '../http/exchange.js';
import { ScriptRunner } from './engine.js';
import type { Cause } from './faults.js';
import type { ScriptOptions } from './options.js';
import { stepsOf } from './record.js';
import type { Script } from './script.js';
import { openSession, type ScriptServer } from './session.js';

/** A dry run is the engine itself, on stand-ins that accept everything, so the two cannot tell different causes. */

export interface Forecast {
  script: Script;
  obstacles: { cause: Cause; message: string }[];
  /** Those that the user must give. */
  variables: string[];
}

async function accept({ body }: HttpRequest): Promise<HttpReply> {
  const headers = { location: 'Basic/any/_history/1' };
  return {
    status: 200,
    headers,
    body: Buffer.from(body?.startsWith('[') === false ? body : '{"resourceType":"Basic"}'),
  };
}

function standIn(base: string): ScriptServer {
  return { base, send: accept, lacks: async () => [], fhirVersion: async () => undefined };
}

/** What would not be carried out, told without a request. */
export async function forecast(scripts: Script[], bases: string[], options: ScriptOptions): Promise<Forecast[]> {
  const session = { ...openSession(bases.map(standIn), { ...options, offline: true }), isDry: true };
  if (options.packages?.length) await session.profiles.open();
  const forecasts: Forecast[] = [];
  for (const script of scripts) {
    const runner = new ScriptRunner(script, session);
    const record = await runner.run();
    const variables = [...runner.state.variables.missing];
    const obstacles: Forecast['obstacles'] = [
      ...runner.obstacles.map(({ why, message }) => ({ cause: why, message })),
      ...variables.map((name) => ({ cause: 'variable' as const, message: `The variable ${name} has no value.` })),
      ...stepsOf(record).flatMap(({ cause, message }) =>
        cause && cause !== 'earlier' ? { cause, message: message.replace(/^Not carried out: /, '') } : [],
      ),
    ];
    const messages = unique(obstacles.map(({ message }) => message));
    forecasts.push({
      script,
      variables,
      obstacles: messages.flatMap((each) => obstacles.find(({ message }) => message === each) ?? []),
    });
  }
  return forecasts;
}
