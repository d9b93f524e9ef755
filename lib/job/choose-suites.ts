import { unique } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import { schedule } from '../base/schedule.js';
import { originKey, type Target } from '../http/target.js';
import { documentsOf, openChannel } from '../run/channel.js';
import { type AskingOptions, type FleetOptions, sideBySide } from '../run/options.js';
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
    const problem = `Its statement could not be read for the guides that it claims, so only ${FALLBACK} was judged. Run it again, or name a suite.`;
    return { suites: [FALLBACK], reasons: [`Judged by ${FALLBACK}: its claims are not known.`], problem };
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
  if (targets.length === 0)
    throw new AssayError(`"${AUTO}" goes by what a server claims, so only run takes it. Name a suite.`);
  const chosen = new Map<Target, Choice>();
  await schedule(targets, originKey, sideBySide(options), async (target) => {
    chosen.set(target, await choiceFor(target, options));
  });

  const named = given.filter((each) => each !== AUTO);
  const claimed = unique([...chosen.values()].flatMap(({ suites }) => suites)).filter((name) => !named.includes(name));
  const suites = await loadSuites([...claimed.sort(), ...named], options);
  const forAll = suites.map(({ name }) => name).filter((name) => !claimed.includes(name));
  const choices = [...chosen].map(([{ name }, own]) => [name, { ...own, suites: unique([...own.suites, ...forAll]) }]);
  return { suites, choices: Object.fromEntries(choices) };
}
