import { splitCanonical } from '../../feature/canonical.js';
import { CATALOGUE, featureOf } from '../../feature/catalogue.js';
import type { Context } from '../../feature/context.js';
import { nameFromDefinition, readDefinition } from '../../feature/operations.js';
import type { Question } from '../../feature/question.js';
import { normalFormat } from '../../feature/spelling.js';
import { majorMinor } from '../../fhir/releases.js';
import { coreNameOf, coreSearchParameter } from '../../search/definitions.js';
import { type Declared, listedIn, type Statement } from '../../statement/model.js';

/** A guide's statement, and what its package tells about the profiles that it names. */
export interface GuideStatement {
  statement: Statement;
  versionOfProfile(url: string): string | undefined;
}

type Spelling = Omit<Question, 'text'>;

/** The ways in which a server may meet one thing that a guide lists. */
export function spellingsOf(
  guide: GuideStatement,
  feature: string,
  item: Declared,
  place: Context | undefined,
): Spelling[] {
  const isServerBase = place?.mode === 'server' && !place.type && !place.detail;
  const { scope } = featureOf(feature);
  const needsNoContext = scope === 'none' || (isServerBase && CATALOGUE.has(feature) && scope !== 'type-or-rest');
  const context = needsNoContext ? undefined : place;
  const here = (value: Declared['value']): Spelling => ({ feature, context, value });
  const anywhere = (value: Declared['value']): Spelling => ({ feature, value });
  const written = String(item.value);

  switch (feature) {
    case 'fhirVersion':
      return [here(majorMinor(written) ?? written)];
    case 'format':
      return [here(normalFormat(written))];
    case 'profile': {
      const version = splitCanonical(written).version ? undefined : guide.versionOfProfile(written);
      return [here(version ? `${written}|${version}` : written)];
    }
    case 'searchParam':
      // A parameter for all types is as well met by a server that repeats it on each.
      return (isServerBase ? [here, anywhere] : [here]).map((at) => at(parameterName(guide.statement, item, place)));
    case 'searchCombination':
      return [
        here(
          written
            .split('+')
            .map((member) => memberName(guide.statement, member, place))
            .join('+'),
        ),
      ];
    case 'operation': {
      const namesAType = item.definition !== undefined && readDefinition(item.definition).type !== undefined;
      return operationNames(item).map(isServerBase && namesAType ? anywhere : here);
    }
    default:
      return [here(item.value)];
  }
}

/** The specification's definitions carry the true name, which guides sometimes get wrong. */
function parameterName({ release }: Statement, { value, definition }: Declared, place: Context | undefined): string {
  const [name, type] = [String(value), place?.type ?? 'Resource'];
  // Where the name is a true one, it is the definition that slipped.
  if (definition === undefined || /[:.]/.test(name) || coreSearchParameter(release, type, name)) return name;
  return coreNameOf(definition, release, type) ?? name;
}

function memberName(statement: Statement, member: string, place: Context | undefined): string {
  const entry = statement[place?.mode ?? 'server'].types.get(place?.type ?? '');
  const listed = listedIn(entry, 'searchParam').find(({ value }) => value === member);
  return listed ? parameterName(statement, listed, place) : member;
}

function operationNames({ value, definition }: Declared): string[] {
  const name = String(value).replace(/^\$/, '');
  if (definition === undefined) return [name];
  const facts = readDefinition(definition);
  const own = nameFromDefinition(facts);
  if (facts.type === undefined) return [...new Set([name, definition])];
  // HAPI's own definitions, such as Patient-i-everything, look like the specification's but for the level in the middle.
  if (facts.core && !/^[ist]*-/.test(own)) return [own, definition];
  return [...new Set([name, ...(own === name.toLowerCase() ? [] : [own]), definition])];
}
