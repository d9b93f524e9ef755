import { judged } from './statements.js';

/** Judges a server by some SHALLs, with probes that do not wait for their turn. */
export const probed = (expressions, server, { probe = {}, options = {}, ...target } = {}) =>
  judged(
    [{ shall: expressions }],
    { name: 'a', location: server.base, ...target },
    { timeout: 2, probe: { mode: 'read', rate: 1e5, ...probe }, ...options },
  );

/** What the probes said to each: yes, no, `unknown` where a try went wrong, or `undecided` where the next witness had its say. */
export const said = ({ results }) =>
  Object.fromEntries(
    results.map(({ id, answer, source }) => [id.replace('(true)', ''), source === 'probe' ? answer : 'undecided']),
  );

export const each = (expressions, answer) => Object.fromEntries(expressions.map((expression) => [expression, answer]));

/** A fault for the requests that match a pattern. */
export const on = (method, pattern, reply) => (request, next) => {
  if (request.method !== method || !pattern.test(decodeURIComponent(request.url))) return undefined;
  return typeof reply === 'function' ? reply(request, next) : reply;
};

export const without = (request, ...names) => ({
  ...request,
  query: new URLSearchParams([...request.query].filter(([name]) => !names.includes(name))),
});
