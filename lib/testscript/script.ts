import { basename } from 'node:path';
import { asArray } from '../base/collections.js';
import { readBytes } from '../base/files.js';
import { documentText, findResource, readDocument } from '../fhir/document.js';
import { child, type Element, elements, link, text } from '../fhir/elements.js';
import type { Release } from '../fhir/releases.js';

export interface Script {
  /** Its own id, or its file's name. */
  id: string;
  path: string;
  resource: Element;
  /** A guess, for when neither the user nor the server tells: a TestScript states no FHIR version. */
  release: Release;
  /** The folder that it was found in, if the user named one. */
  folder?: string;
  /** Why a file in that folder could not be read. */
  unreadable?: string;
}

export function fileStem(path: string): string {
  return basename(path).replace(/\.\w+$/, '');
}

export async function loadScript(path: string, maxBytes?: number): Promise<Script> {
  const bytes = readBytes(path, maxBytes);
  const release = /hl7\.org\/fhir\/testscript-operation-codes/.test(documentText(bytes)) ? 'STU3' : 'R4';
  const resource = findResource(await readDocument(bytes, path, release), ['TestScript'], path);
  return { id: text(resource.id) ?? fileStem(path), path, resource, release };
}

export function actionsOf(section: unknown): Element[] {
  return elements(child(section, 'action'));
}

function allActions({ resource }: Script): Element[] {
  return [resource.setup, ...elements(resource.test), resource.teardown].flatMap(actionsOf);
}

export function operationsOf(script: Script): Element[] {
  return allActions(script).flatMap(({ operation }) => elements(operation));
}

export function assertsOf(script: Script): Element[] {
  return allActions(script).flatMap(({ assert }) => elements(assert));
}

/** By id. R5 lists canonicals, with their ids in `_profile`. */
export function profileOf({ resource }: Script, id: string): string | undefined {
  const ids = asArray(resource._profile).map((extra) => child(extra, 'id'));
  return link(asArray(resource.profile).find((profile, index) => (child(profile, 'id') ?? ids[index]) === id));
}
