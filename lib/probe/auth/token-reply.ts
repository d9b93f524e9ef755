import { listOf } from '../../base/text.js';
import { text } from '../../fhir/elements.js';
import type { Notes } from '../trial.js';
import type { Grant, Way } from './way.js';

type Rule = [fault: string, isBroken: (grant: Grant) => boolean];

const COMMON: Rule[] = [
  ['token_type is not Bearer', ({ reply }) => !/^bearer$/i.test(String(reply.body.token_type))],
  ['scope is missing', ({ reply }) => typeof reply.body.scope !== 'string'],
  ['expires_in is no number', ({ reply }) => !['number', 'undefined'].includes(typeof reply.body.expires_in)],
];

const UNCACHED: Rule[] = [
  ...COMMON,
  ['Cache-Control is not no-store', ({ reply }) => !/no-store/i.test(reply.headers['cache-control'] ?? '')],
  ['Pragma is not no-cache', ({ reply }) => !/no-cache/i.test(reply.headers.pragma ?? '')],
];

const RULES: Record<Way['name'], Rule[]> = {
  backend: [...COMMON, ['expires_in is missing', ({ reply }) => reply.body.expires_in === undefined]],
  refresh: UNCACHED,
  launch: [
    ...UNCACHED,
    [
      "a patient's scopes come with no patient",
      ({ reply, scopes }) => scopes.some((scope) => scope.startsWith('patient/')) && !text(reply.body.patient),
    ],
  ],
};

/** What SMART only recommends. */
const LONGEST_SECONDS: Record<Way['name'], number> = { backend: 300, launch: 3600, refresh: 3600 };

export function judgeTokenReply(grant: Grant, way: Way['name'], notes: Notes): void {
  const faults = RULES[way].filter(([, isBroken]) => isBroken(grant)).map(([fault]) => fault);
  notes.keep(grant.reply, { isTokenReply: faults.length === 0 });
  notes.remark(faults.length > 0 && `For the ${way} client, ${listOf(faults)}.`);
  notes.remark(
    Number(grant.reply.body.expires_in) > LONGEST_SECONDS[way] &&
      `The ${way} client's token lasts longer than the ${LONGEST_SECONDS[way]} s that SMART recommends.`,
  );
}
