import { AssayError, attempt, orFault } from '../base/errors.js';
import { featureCode } from '../feature/catalogue.js';
import { splitExpression } from '../feature/expression.js';
import { type Entry, echoKey, isProcessed, type Query, readEntries, valuePart } from '../feature/query-protocol.js';
import { readDocument } from '../fhir/document.js';
import { type Element, elements } from '../fhir/elements.js';
import { type HttpReply, type HttpRequest, isSuccess } from '../http/exchange.js';
import { pairUp } from '../witness/feature-query/route.js';
import { spellingsOf, withoutEdition } from '../witness/feature-query/spellings.js';

function queriesIn({ url, body }: Pick<HttpRequest, 'url' | 'body'>): Query[] {
  if (body !== undefined)
    return readEntries(JSON.parse(body)).map(({ feature, context, values: [given] }) => ({
      feature,
      context,
      value: given?.aliases?.find((alias) => alias.includes('|')) ?? given?.value,
      valueType: given?.type?.toLowerCase(),
    }));
  return new URL(url).searchParams.getAll('param').flatMap((expression) => {
    const parts = attempt(() => splitExpression(expression));
    if (parts instanceof AssayError) return [];
    const value = parts.value === 'true' || parts.value === 'false' ? parts.value === 'true' : parts.value;
    return { feature: featureCode(parts.code), context: parts.context, value, valueType: 'canonical' };
  });
}

/** One made-up feature is as good as another. */
function keyOf(query: Query): string {
  return query.feature.includes('no-such-feature') ? 'made-up' : `${echoKey(query)}(${query.value})`;
}

/** The recorded entry, as the reply to the same question in today's spelling. */
function echoing(query: Query, { raw, identityParts, feature }: Entry): Element {
  const part = elements(raw.part).map((each) => {
    if (each.name === 'value' && query.value !== undefined) return valuePart({ ...query, valueType: 'string' });
    const isOtherName = feature !== query.feature && identityParts.some((name) => name === each.name);
    return isOtherName ? { name: each.name, valueUri: query.feature } : each;
  });
  return { ...raw, part };
}

/** What a server said to each `$feature-query` question, however the questions were spelled and batched. */
export class RecordedQueries {
  private readonly asked = new Map<string, Entry[]>();
  private readonly otherwiseSpelled = new Map<string, Entry[]>();
  private sample?: HttpReply;

  async add(request: Pick<HttpRequest, 'url' | 'body'>, reply: HttpReply): Promise<void> {
    const document = isSuccess(reply.status) ? await orFault(readDocument(reply.body, 'The reply')) : undefined;
    if (!document || document instanceof AssayError) return;
    const queries = queriesIn(request);
    const { echoes } = pairUp(document, queries);
    // Where only a made-up feature is echoed, the way of asking did not work, and that reply counted for nothing.
    if (!queries.some((query) => keyOf(query) !== 'made-up' && echoes(query).length)) return;
    this.sample ??= reply;
    for (const query of queries.filter((each) => echoes(each).length)) {
      const entries = echoes(query);
      if (!this.asked.has(keyOf(query))) this.asked.set(keyOf(query), entries);
      // A no stood for every spelling, since no other was tried. Any other answer needs only the first.
      const isNo = entries.every((entry) => isProcessed(entry) && entry.answer === false);
      const spellings = isNo ? [...spellingsOf(query), ...withoutEdition(query)] : spellingsOf(query).slice(0, 1);
      for (const spelling of spellings) this.otherwiseSpelled.set(keyOf(spelling), entries);
    }
  }

  /** Undefined where the server never answered. A question that it was never asked gets no entry. */
  replyTo(request: HttpRequest): HttpReply | undefined {
    if (!this.sample) return undefined;
    const parameter = queriesIn(request).flatMap((query) =>
      (this.asked.get(keyOf(query)) ?? this.otherwiseSpelled.get(keyOf(query)) ?? []).map((entry) =>
        echoing(query, entry),
      ),
    );
    return { ...this.sample, body: Buffer.from(JSON.stringify({ resourceType: 'Parameters', parameter })) };
  }
}
