import { isSuccess } from '../../http/exchange.js';
import { statusOf } from '../reply.js';
import type { Notes } from '../trial.js';
import { Troubled, Untried } from '../undecided.js';
import type { Exporter } from './exporter.js';
import { untrustedRemark } from './job.js';
import type { Exchange } from './wire.js';

/** A refusal proves something only beside a control: the same request, with the token, that worked. */
export function judgeAnonymous(anonymous: Exchange, control: Exchange, notes: Notes, { setup }: Exporter): void {
  const isPage = /html/i.test(anonymous.headers['content-type'] ?? '');
  if (isSuccess(anonymous.status) && !isPage) {
    if (setup.target.tls?.cert) throw new Untried('it was served without a token, but a client certificate went along');
    notes.keep(anonymous, { needsToken: false });
    return;
  }
  if (![400, 401, 403, 404].includes(anonymous.status))
    throw new Troubled(`without a token it got ${statusOf(anonymous)}${isPage ? ', and a web page' : ''}`);
  if (!isSuccess(control.status))
    throw new Troubled(
      `it was refused without a token, but also with one: ${untrustedRemark(control) ?? statusOf(control)}`,
    );
  notes.keep(anonymous, { needsToken: true });
}
