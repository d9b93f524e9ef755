import { AssayError, orFault } from '../../base/errors.js';
import { type Finding, negate, truth } from '../../feature/answer.js';
import { featureOf } from '../../feature/catalogue.js';
import { IDENTITY_PARTS } from '../../feature/query-protocol.js';
import type { Question } from '../../feature/question.js';
import { FHIR_JSON } from '../../http/media-types.js';
import type { Server } from '../../http/server.js';
import type { FeatureQueryWitness } from '../feature-query/witness.js';
import type { MetadataWitness } from '../metadata/witness.js';
import type { Answers, Witness } from '../witness.js';

/** Answers the `framework.*` features by putting the server's own `$feature-query` through its paces. */
export class FrameworkWitness implements Witness {
  constructor(
    private readonly live: { server: Server; featureQuery: FeatureQueryWitness } | undefined,
    private readonly metadata: MetadataWitness,
  ) {}

  async ask(questions: Question[]): Promise<Answers> {
    const answers: Answers = new Map();
    const done = new Map<string, Finding>();
    for (const question of questions.filter(({ feature }) => featureOf(feature).from === 'framework')) {
      const { feature, value } = question;
      const name = typeof value === 'string' ? `${feature}(${value})` : feature;
      const outcome = done.get(name) ?? (await orFault(this.check(name, question)));
      const finding: Finding = outcome instanceof AssayError ? { answer: 'unknown', reason: outcome.message } : outcome;
      done.set(name, finding);
      const values =
        value === undefined
          ? (finding.values ?? (finding.answer === 'unknown' ? [] : [finding.answer === 'yes']))
          : undefined;
      answers.set(question.text, {
        ...finding,
        answer: value === false ? negate(finding.answer) : finding.answer,
        values,
        source: 'feature-query',
      });
    }
    return answers;
  }

  private async check(name: string, { feature, value }: Question): Promise<Finding> {
    if (!this.live) return { answer: 'unknown', reason: 'A file has no $feature-query to test.' };
    const { server, featureQuery } = this.live;
    const [{ CHECKS, checkRoute }, found, published] = await Promise.all([
      import('./checks.js'),
      featureQuery.find(),
      this.metadata.statement(),
    ]);
    const statement = published instanceof AssayError ? undefined : published.statement;
    // With neither the operation nor a statement, the base URL may simply be wrong.
    if (typeof found === 'string' && published instanceof AssayError) throw published;
    const types = [...(statement?.server.types.keys() ?? [])];
    const known = {
      feature: 'read',
      context: types.includes('Patient') ? 'Patient' : (types[0] ?? 'Patient'),
      value: true,
    };
    if (feature === 'framework.get' || feature === 'framework.post') {
      const identities =
        typeof found !== 'string' && found.route.method === 'POST' ? found.route.identities : IDENTITY_PARTS;
      return checkRoute(
        server,
        { method: feature === 'framework.get' ? 'GET' : 'POST', path: '$feature-query', accept: FHIR_JSON, identities },
        known,
      );
    }
    if (typeof found === 'string')
      return { answer: 'unknown', reason: `There is no $feature-query to test (${found}).` };
    if (feature === 'framework.dialect')
      return {
        answer: truth(value === undefined || value === found.name),
        reason: `It speaks the ${found.name} dialect.`,
        values: [found.name],
      };
    return (
      CHECKS[name]?.({ server, statement, dialect: found, known }) ?? {
        answer: 'unknown',
        reason: `Name one of its values: ${featureOf(feature).codes?.join(', ')}.`,
      }
    );
  }
}
