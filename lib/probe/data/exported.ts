import type { PackagedEngine } from '../../package/engine.js';
import { byOwnClaims, type Examination, nameOf, type Specimen, type Validity } from './examiner.js';
import { examineByAll, type SuiteExaminer } from './suite-examiner.js';

/** Looks at exported records. It changes nothing, so any thread can do it. */

export interface ExportExaminers {
  suites: SuiteExaminer[];
  /** For a record that counts for no profile of the suites. Without it, `export.valid` is not asked. */
  engine?: PackagedEngine;
}

export interface ExportedRecord extends Examination {
  type: string;
  name: string;
  validity?: Validity;
}

/** By a profile's key, the ids of the elements that some record has shown. */
export type Shown = Map<string, ReadonlySet<string>>;

export async function examineExported(
  { suites, engine }: ExportExaminers,
  specimens: Specimen[],
  shown: Shown,
): Promise<ExportedRecord[]> {
  const examinations = await examineByAll(suites, specimens, (key, id) => shown.get(key)?.has(id) === true);
  const validating = new Set(
    suites.flatMap(({ asked }) => asked.flatMap(({ key, validates }) => (validates ? key : []))),
  );
  const validities = await engine?.use((own) =>
    examinations.map(({ examined }, at) => {
      const telling = examined.filter(({ key, isSure }) => isSure && validating.has(key));
      return telling.length ? together(telling) : byOwnClaims(own, specimens[at] as Specimen);
    }),
  );
  return examinations.map(({ examined, fits }, at) => {
    const specimen = specimens[at] as Specimen;
    return { type: specimen.node.type, name: nameOf(specimen), examined, fits, validity: validities?.[at] };
  });
}

function together(all: Validity[]): Validity {
  return { errors: all.flatMap(({ errors }) => errors), unchecked: Math.max(...all.map(({ unchecked }) => unchecked)) };
}
