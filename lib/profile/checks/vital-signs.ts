import { unique } from '../../base/collections.js';
import { child, elements } from '../../fhir/elements.js';
import { CORE_STRUCTURES } from '../definitions/core.js';

/**
 * R4 demands its vital-signs profiles of every Observation of these signs, claimed or not. Each row has the profile,
 * the LOINC code that it asks for, and common LOINC and SNOMED CT codes for the same sign, which may only stand beside that.
 */
const SIGNS: [profile: string, code: string, others: string][] = [
  ['vitalspanel', '85353-1', ''],
  ['resprate', '9279-1', '76170-0 76171-8 76172-6 86290005'],
  ['heartrate', '8867-4', '8889-8 8890-6 8891-4 8892-2 8893-0 364075005 78564009'],
  ['oxygensat', '2708-6', '59408-5 431314004 442476006'],
  ['bodytemp', '8310-5', '8328-7 8329-5 8331-1 8332-9 8333-7 386725007 276885007'],
  ['bodyheight', '8302-2', '3137-7 8306-3 8308-9 50373000'],
  ['headcircum', '9843-4', '8287-5 363812007'],
  ['bodyweight', '29463-7', '3141-9 8350-1 8351-9 27113001'],
  ['bmi', '39156-5', '60621009'],
  ['bp', '85354-9', '8480-6 8462-4 76534-7 76535-4 75367002 271649006 271650006'],
];

const BY_CODE = new Map(SIGNS.map(([profile, code]) => [code, profile]));
const BY_OTHER_CODE = new Map(SIGNS.flatMap(([profile, , others]) => others.split(' ').map((code) => [code, profile])));

export function vitalSignsProfiles(observation: unknown): string[] {
  const codings = elements(child(observation, 'code', 'coding')).filter(
    ({ system }) => system === 'http://loinc.org' || system === 'http://snomed.info/sct',
  );
  const named = codings.flatMap(({ code }) => BY_CODE.get(code as string) ?? []);
  // Another code counts only where the record calls itself a vital sign.
  const isVitalSign = (): boolean =>
    elements(child(observation, 'category')).some(({ coding }) =>
      elements(coding).some(({ code }) => code === 'vital-signs'),
    );
  const implied =
    named.length === 0 && isVitalSign() ? codings.flatMap(({ code }) => BY_OTHER_CODE.get(code as string) ?? []) : [];
  return unique([...named, ...implied]).map((name) => CORE_STRUCTURES + name);
}
