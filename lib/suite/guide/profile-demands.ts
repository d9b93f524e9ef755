import { AssayError } from '../../base/errors.js';
import { lastSegment, splitCanonical } from '../../feature/canonical.js';
import { makeQuestion, type Question } from '../../feature/question.js';
import { isCoreProfile } from '../../feature/spelling.js';
import type { Library } from '../../profile/definitions/library.js';
import { isResourceType } from '../../profile/definitions/shapes.js';
import { supportedBy } from '../../profile/support/derive.js';
import { isProhibition } from '../model.js';
import type { Demand } from './demands.js';

/** What a guide's profiles ask of a server's records. */

const urlOf = ({ questions: [question] }: Demand): string => splitCanonical(String(question?.value)).url;

function isOfProfile({ questions: [question], expectation, ofClient }: Demand): boolean {
  const type = question?.context?.type;
  return (
    question?.feature === 'profile' &&
    isResourceType(type) &&
    !isCoreProfile(String(question.value), type) &&
    !isProhibition(expectation) &&
    !ofClient
  );
}

/** For each profile that the demands name. One that is not at hand gives `valid` alone. */
export function recordDemands(demands: Demand[], library: Library): Demand[] {
  const listed = demands.filter(isOfProfile);
  return listed.flatMap((demand) => {
    const url = urlOf(demand);
    const { context, value: canonical } = demand.questions[0] as Question;
    const isAmbiguous = listed.some((other) => urlOf(other) !== url && lastSegment(urlOf(other)) === lastSegment(url));
    const name = isAmbiguous ? url : lastSegment(url);
    const asking = (feature: string, element?: string, more?: Partial<Demand>): Demand => ({
      ...demand,
      questions: [makeQuestion({ feature, context, value: element ? `${name}#${element}` : name })],
      needs: 'data',
      group: name,
      ...more,
    });

    const profile = library.profile(String(canonical));
    const supported = profile instanceof AssayError || profile.type !== context?.type ? [] : supportedBy(profile);
    return [
      asking('valid'),
      ...supported.flatMap(({ id, isOnlyUscdi, isReference }) => {
        const more = isOnlyUscdi ? { expectation: 'MAY' as const, assumed: false, tags: ['uscdi'] } : undefined;
        return [asking('mustSupport', id, more), ...(isReference ? [asking('resolves', id, more)] : [])];
      }),
    ];
  });
}

/** As though a statement required these profiles. Those that are abstract, or for no resource, are passed over. */
export function profileDemands(urls: string[], library: Library): Demand[] {
  return urls.flatMap((url) => {
    const { type, abstract, derivation } = library.find('StructureDefinition', url) ?? {};
    if (!isResourceType(type) || abstract === true || derivation === 'specialization') return [];
    const question = makeQuestion({ feature: 'profile', context: { mode: 'server', type }, value: url });
    return { questions: [question], expectation: 'SHALL', assumed: false, ofClient: false };
  });
}
