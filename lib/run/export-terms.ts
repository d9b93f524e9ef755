import { featureOf } from '../feature/catalogue.js';
import { EXPORT_LEVELS, type ExportTerms } from '../probe/settings.js';
import { questionsOf, type Requirement, type Suite } from '../suite/model.js';

/** What the suites tell probes about exporting. A requirement with `since` is a built-in suite's, whoever inherits it. */
export function exportTerms(suites: Pick<Suite, 'bulkData' | 'requirements'>[]): ExportTerms {
  const onExport = ({ check }: Requirement) =>
    questionsOf(check).filter(({ feature }) => featureOf(feature).from === 'export');
  const asking = suites.flatMap(({ requirements }) => requirements).filter((each) => onExport(each).length);
  const namedBy = (requirements: Requirement[]): ExportTerms['levels'] => {
    const named = requirements.flatMap(onExport).filter(({ feature }) => feature === 'export.level');
    return EXPORT_LEVELS.filter((level) => named.some(({ value }) => value === level));
  };
  const version = suites.find(({ bulkData }) => bulkData)?.bulkData ?? 2;
  const [levels, own] = [namedBy(asking), asking.filter(({ since }) => since === undefined)];
  if (levels.length) return { version, levels, ownLevels: namedBy(own) };
  return { version, levels: [...EXPORT_LEVELS], ownLevels: own.length ? [...EXPORT_LEVELS] : [] };
}
