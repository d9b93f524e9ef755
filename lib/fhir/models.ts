import { createRequire } from 'node:module';
import type { Release } from './releases.js';

/** The part of a fhirpath model that says what each element is. */
export interface Model {
  choiceTypePaths: Record<string, string[]>;
  pathsDefinedElsewhere: Record<string, string>;
  path2Type: Record<string, string>;
  path2Repeating: Record<string, boolean>;
  type2Parent: Record<string, string>;
}

const FOLDERS: Record<Release, string> = { DSTU2: 'dstu2', STU3: 'stu3', R4: 'r4', R4B: 'r4', R5: 'r5', R6: 'r5' };

export function modelOf(release: Release): Model {
  return createRequire(import.meta.url)(`fhirpath/fhir-context/${FOLDERS[release]}`) as Model;
}

export interface Shape {
  /** Undefined where the model does not know the element. */
  type?: string;
  repeats: boolean;
  /** The path under which the model lists this element's children. */
  childPath: string;
}

// The models give no cardinality for an element defined by reference to another. These few are single; the rest repeat.
const SINGLE_BY_REFERENCE =
  /^(?:TestScript|TestReport)\.|^ExampleScenario\.process\.step\.operation\.|^Observation\.component\.referenceRange\.normalValue/;

export function shapeOf(model: Model, parentPath: string, name: string): Shape {
  if (name === 'extension' || name === 'modifierExtension')
    return { type: 'Extension', repeats: true, childPath: 'Extension' };
  const path = `${parentPath}.${name}`;
  const elsewhere = model.pathsDefinedElsewhere[path];
  if (elsewhere) return { type: 'BackboneElement', repeats: !SINGLE_BY_REFERENCE.test(path), childPath: elsewhere };
  const type = model.path2Type[path];
  const repeats = model.path2Repeating[path] === true;
  // A profile of a type (Age, SimpleQuantity) has its elements under its parent.
  const parent = model.type2Parent[parentPath];
  if (type === undefined && !repeats && parent === 'Quantity') return shapeOf(model, parent, name);
  const inline = type === undefined || type === 'BackboneElement' || type === 'Element';
  return { type, repeats, childPath: inline ? path : type };
}
