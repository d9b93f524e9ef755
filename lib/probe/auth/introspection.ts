import { randomUUID } from 'node:crypto';
import { listOf } from '../../base/text.js';
import type { Notes } from '../trial.js';
import { Troubled } from '../undecided.js';
import { type Authority, type Form, isRefusal, refusalOf, type Said } from './authority.js';
import type { Grant, Way } from './way.js';

const LABEL = 'the introspection endpoint';

function faultsIn({ body }: Said, { reply: { body: granted } }: Grant, { clientId }: Way): string[] {
  const lacks = (field: string): boolean => typeof body[field] !== 'string';
  const rules: [fault: string, isBroken: boolean][] = [
    ['scope is missing', lacks('scope')],
    ["client_id is not the client's", body.client_id !== clientId],
    ['exp is no number', typeof body.exp !== 'number'],
    ...['patient', 'encounter'].map((field): [string, boolean] => [
      `${field} is not the launch's`,
      field in granted && body[field] !== granted[field],
    ]),
    ...['iss', 'sub'].map((field): [string, boolean] => [`${field} is missing`, 'id_token' in granted && lacks(field)]),
  ];
  return body.active === true
    ? rules.filter(([, isBroken]) => isBroken).map(([fault]) => fault)
    : ['a token that works is not active'];
}

/** SMART has a bearer token let a client in here. Plain OAuth servers want its credentials. */
export async function judgeIntrospection(authority: Authority, ways: Way[], notes: Notes): Promise<void> {
  const url = await authority.endpoint('introspection_endpoint');
  const way = ways.find(({ name }) => name === 'launch') ?? (ways[0] as Way);
  const grant = await way.sound();
  const asBearer = (own: Way) => async (): Promise<Form> => ({
    fields: {},
    headers: { authorization: `Bearer ${(await own.sound()).token}` },
  });
  const proofs = [...ways.map(asBearer), () => way.prove(), () => way.prove(url)];
  const ask = (token: string, prove: () => Promise<Form>): Promise<Said> =>
    authority.post(url, LABEL, async () => {
      const { fields, headers } = await prove();
      return { fields: { ...fields, token }, headers };
    });

  const replies: [Said, () => Promise<Form>][] = [];
  for (const prove of proofs) {
    const reply = await ask(grant.token, prove);
    replies.push([reply, prove]);
    // A server may call a token inactive to a client that may not know of it.
    if (!isRefusal(reply) && reply.body.active !== false) break;
  }
  const [reply, prove] =
    replies.findLast(([{ status }]) => status === 200) ?? (replies.at(-1) as (typeof replies)[number]);
  if (reply.status !== 200)
    throw new Troubled(`${LABEL} answered with ${refusalOf(reply)}. The client may not be registered for it`);
  const faults = faultsIn(reply, grant, way);
  notes.keep(reply, { isIntrospected: faults.length === 0 });
  notes.remark(faults.length > 0 && `In its reply, ${listOf(faults)}.`);

  const junk = await ask(randomUUID(), prove);
  if (junk.status !== 200) throw new Troubled(`for a made-up token, ${LABEL} answered with ${refusalOf(junk)}`);
  notes.keep(junk, { junkIsInactive: junk.body.active === false });
}
