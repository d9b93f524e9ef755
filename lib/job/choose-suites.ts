import { unique } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import { schedule } from '../base/schedule.js';
import { originKey, type Target } from '../http/target.js';
import { documentsOf, openChannel } from '../run/channel.js';
import type { AskingOptions, FleetOptions } from '../run/options.js';
import { AUTO, type Choice, chooseSuites, FALLBACK } from '../suite/auto.js';
import { type LoadOptions, loadSuites } from '../suite/load.js';
import type { Suite } from '../suite/model.js';
import type { Selection } from '../suite/select.js';

type Options = LoadOptions & Selection & AskingOptions & FleetOptions;

async function choiceFor(target: Target, options: Options): Promise<Choice> {
  const channel = openChannel(target, options);
  try {
    const published = await documentsOf(target, channel, options.fhirVersion, () => {}).documents.statement();
    if (!(published instanceof AssayError)) return chooseSuites(published.statement);
    return { suites: [FALLBACK], reasons: [`Judged by ${FALLBACK}: its statement could not be read for its claims.`] };
  } finally {
    await channel.close();
  }
}

/** Loads the suites. With `auto` among them, each target gets those that it claims, and all the others that are named. */
export async function suitesFor(
  given: (string | Suite)[],
  targets: Target[],
  options: Options,
): Promise<{ suites: Suite[]; choices?: Record<string, Choice> }> {
  if (!given.includes(AUTO)) return { suites: await loadSuites(given, options) };
  const chosen = new Map<Target, Choice>();
  const { concurrency: total = 16, perOrigin: perKey = 6 } = options;
  await schedule(targets, originKey, { total, perKey }, async (target) => {
    chosen.set(target, await choiceFor(target, options));
  });

  const named = given.filter((each) => each !== AUTO);
  const claimed = unique([...chosen.values()].flatMap(({ suites }) => suites)).filter((name) => !named.includes(name));
  const suites = await loadSuites([...claimed.sort(), ...named], options);
  const forAll = suites.map(({ name }) => name).filter((name) => !claimed.includes(name));
  const choices = [...chosen].map(([{ name }, own]) => [name, { ...own, suites: unique([...own.suites, ...forAll]) }]);
  return { suites, choices: Object.fromEntries(choices) };
}
