import { decisiveForAny, type Finding } from '../../feature/answer.js';
import { canonicalsMatch } from '../../feature/canonical.js';
import {
  type DefinitionFacts,
  nameFromDefinition,
  plainOperationName,
  readDefinition,
} from '../../feature/operations.js';
import { resourceTypeInAnyCase } from '../../fhir/resource-types.js';
import { type Declared, listedIn } from '../model.js';
import { found, type Listing, type Lookup, notDeclared } from './listed.js';

const NO_DEFINITION: DefinitionFacts = { id: '', core: false };

function factsOf({ definition }: Declared): DefinitionFacts {
  return definition === undefined ? NO_DEFINITION : readDefinition(definition);
}

/** A type's own operations and those under `rest` that name it; or all those under `rest`. */
export function operationsOf({ api, place, type }: Lookup): Declared[] {
  if (type === undefined) return [...listedIn(api, 'operation')];
  const naming = listedIn(api, 'operation').filter((operation) =>
    [type, 'Resource'].includes(factsOf(operation).type as string),
  );
  return [...listedIn(place, 'operation'), ...listedIn(api.everyType, 'operation'), ...naming];
}

function isMatch(asked: string, operation: Declared, type: string | undefined): boolean {
  const facts = factsOf(operation);
  if (asked.includes('/') || asked.startsWith('urn:')) {
    if (operation.definition === undefined) return false;
    if (canonicalsMatch(asked, operation.definition)) return true;
    const wanted = readDefinition(asked);
    return (
      wanted.core &&
      facts.core &&
      wanted.id === facts.id &&
      !(asked.includes('|') && operation.definition.includes('|'))
    );
  }
  const name = plainOperationName(asked);
  const declared = plainOperationName(String(operation.value));
  if (declared === name || facts.id === name) return true;
  if (type !== undefined)
    return [declared, facts.id].includes(`${type.toLowerCase()}-${name}`) || facts.id === `resource-${name}`;
  return (
    nameFromDefinition(facts) === name ||
    (declared.endsWith(`-${name}`) && resourceTypeInAnyCase(declared.slice(0, -name.length - 1)) !== undefined)
  );
}

export function matchOperation({ question, api, type }: Lookup, listing: Listing): Finding {
  const asked = String(question.value);
  const describe = (operation: Declared): string =>
    `${operation.value}${operation.definition ? ` (${operation.definition})` : ''}`;
  const findings = listing.items
    .filter((operation) => isMatch(asked, operation, type))
    .map((operation) => {
      const facts = factsOf(operation);
      const mayBeOnType =
        type === undefined && question.context !== undefined && facts.type !== undefined && !facts.core;
      return mayBeOnType
        ? found(
            'unknown',
            `${describe(operation)} is listed under rest, but its definition names ${facts.type}, so it may not work at the base.`,
            operation,
          )
        : found('yes', `${listing.subject} declares the operation ${describe(operation)}.`, operation);
    });
  if (findings.length) return decisiveForAny(findings);
  const unplaced =
    type === undefined
      ? undefined
      : listedIn(api, 'operation').find(
          (operation) => factsOf(operation).type === undefined && isMatch(asked, operation, type),
        );
  if (unplaced)
    return found(
      'unknown',
      `${describe(unplaced)} is listed under rest, and its definition does not say whether it works on ${type}.`,
      unplaced,
    );
  return notDeclared(asked, 'operation', listing);
}
