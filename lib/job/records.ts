import { asArray } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import type { Question } from '../feature/question.js';
import type { Target } from '../http/target.js';
import type { RecordSettings } from '../probe/data/census.js';
import { type ProbeOptions, probeDepth } from '../probe/settings.js';
import { depthOf, withinDepth } from '../run/needs.js';
import { asksAboutRecords, questionsOf, type Suite } from '../suite/model.js';
import type { GuideOptions } from './guides.js';

export interface RecordOptions extends GuideOptions {
  /** Name the records that have a fault. */
  keepIds?: boolean;
}

/** Whether a guide's suite is to be loaded with all that it asks of records. */
export function judgesRecords(targets: Target[], mode: ProbeOptions['mode'] | undefined): boolean {
  return (
    targets.some(({ data }) => asArray(data).length > 0) || (mode !== undefined && probeDepth(mode).includes('data'))
  );
}

/** Undefined if no record will be judged. Rejects if some would be, and their files or definitions cannot be had. */
export async function recordSettings(
  selected: Suite[],
  targets: Target[],
  probe: ProbeOptions | undefined,
  options: RecordOptions,
): Promise<RecordSettings | undefined> {
  const { probes, hasFiles } = depthOf(targets, probe);
  const { suites } = withinDepth(selected, { probes, hasFiles });
  const questionsIn = ({ requirements }: Suite): Question[] => requirements.flatMap(({ check }) => questionsOf(check));
  const validatesExport =
    probes.includes('export') && suites.flatMap(questionsIn).some(({ feature }) => feature === 'export.valid');
  const asking = suites.filter(({ requirements }) => requirements.some(asksAboutRecords));
  if (hasFiles) (await import('../fhir/record-files.js')).recordFiles(targets.flatMap(({ data }) => asArray(data)));
  if (hasFiles && asking.length === 0 && !suites.some(({ filters }) => filters))
    throw new AssayError(
      'Records were given, but no requirement is about them. Run a guide that has profiles, or add valid@Type(profile) to the suite.',
    );
  if (!validatesExport && (asking.length === 0 || (!hasFiles && probes.length === 0))) return undefined;

  const { openGuides, givenEngine } = await import('./guides.js');
  const settings = {
    guides: await openGuides(validatesExport ? selected : asking, options),
    keepIds: options.keepIds || probe?.keepIds || probe?.keepBodies,
  };
  if (!validatesExport) return settings;
  // Exported records are held to the run's guides, even where the run leaves out those guides' own requirements on records.
  const questions = selected.flatMap((suite) =>
    questionsIn(suite).flatMap((question) => (question.feature === 'valid' ? { ...question, suite: suite.name } : [])),
  );
  return { ...settings, exported: { questions, engine: await givenEngine(settings.guides, options) } };
}
