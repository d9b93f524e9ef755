import type { Finding } from '../feature/answer.js';
import type { Question } from '../feature/question.js';
import { observed } from '../feature/values.js';
import { isLoopback } from '../http/dispatcher.js';
import type { HttpReply } from '../http/exchange.js';
import { isUrl } from '../http/target.js';
import type { Answers, Witness } from './witness.js';

export function answerFromTls(question: Question, tls: string | undefined): Finding {
  const version = tls?.replace(/^TLSv/, '');
  if (!version) return { answer: 'no', reason: 'The connection used plain HTTP, with no TLS.', values: [] };
  const value = question.value?.toString().replace(/^TLS ?v?/i, '');
  return observed({ ...question, value }, version, `The connection used TLS ${version}.`);
}

function answerFromAddress(question: Question, location: string): Finding {
  if (!isUrl(location)) return observed(question, false, 'The target is a file, not a server.');
  const isRemote = !isLoopback(new URL(location));
  return observed(question, isRemote, `The server is on ${isRemote ? 'another' : 'this'} machine.`);
}

/** Answers what the target's address and its earlier replies show, so that no statement is fetched for that alone. */
export class ConnectionWitness implements Witness {
  constructor(
    private readonly location: string,
    private readonly lastSuccess: () => HttpReply | undefined,
  ) {}

  async ask(questions: Question[]): Promise<Answers> {
    const answers: Answers = new Map();
    const tls = this.lastSuccess()?.tls;
    for (const question of questions) {
      const finding =
        (question.feature === 'connection.remote' && answerFromAddress(question, this.location)) ||
        (question.feature === 'tls.version' && tls && answerFromTls(question, tls));
      if (finding) answers.set(question.text, { ...finding, source: 'metadata', document: 'the connection' });
    }
    return answers;
  }
}
