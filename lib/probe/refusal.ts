import { child, type Element, texts } from '../fhir/elements.js';
import { issuesOf, issueText } from '../fhir/outcome.js';
import type { Reply } from './reply.js';

/** Reads what an error reply refuses. */

const UNSUPPORTED =
  /not (?:currently |yet )?(?:supported|implemented|recogni[sz]ed)|unsupported|unrecogni[sz]ed|unknown (?:search |resource )?(?:param|operation|type)|does not (?:support|know how)/i;
/** The complaint is about how it was asked, not about the feature. */
const ABOUT_THE_ASKING =
  /media type|content.type|format|modifier|prefix|comparator|without|requires?\b|must (?:be|include|have)|at least|scope|token|\bvalue\b/i;
const ABOUT_THE_FEATURE =
  /^[\w -]{0,24}\.?$|operation|interaction|method|endpoint|resource type|\$\w|\b(?:v?read|update|create|delete|patch|history|search|batch|transaction|conditional|POST|PUT)\b/i;
const ABOUT_THE_CONTENT =
  /fhir-assay|identifier|element|profile|\btag\b|security|extension|reference|JSON Patch|FHIRPath/i;

export function isError({ severity }: Element): boolean {
  return severity !== 'warning' && severity !== 'information';
}

/** Servers go on to list the parameters that they do know. */
function withoutList(said: string): string {
  return said.replace(
    /(?:valid|supported|allowed|known) (?:search )?parameters? (?:for|are|include|:).*|: \[[^\]]*,[^\]]*\]/is,
    (list, at, whole) => (/^\w/.test(list) && /\w$/.test(whole.slice(0, at)) ? list : ''),
  );
}

/** Does the reply itself say that an interaction or operation is unsupported? */
export function saysUnsupported({ resource, status }: Pick<Reply, 'resource' | 'status'>): boolean {
  if ([401, 403, 406, 415, 429].includes(status)) return false;
  return issuesOf(resource)
    .filter(isError)
    .some((issue) => {
      const said = withoutList(issueText(issue));
      const isRefusal = issue.code === 'not-supported' || (status < 500 && UNSUPPORTED.test(said));
      return isRefusal && !ABOUT_THE_ASKING.test(said) && ABOUT_THE_FEATURE.test(said) && !ABOUT_THE_CONTENT.test(said);
    });
}

/** With these, the server wants more or cannot just now. It does not refuse the parameter. */
const CODES_OF_OTHER_CAUSES =
  /^(?:required|too-costly|business-rule|throttled|transient|timeout|exception|security|forbidden|login|expired|suppressed)$/;
/** Words can only ever turn a no into unknown. */
const WANTS_MORE = /without|alone|\brequire[sd]?\b|must (?:include|have)|at least|too many|missing|scope|authori[sz]/i;

/** The words of an issue that could be parameters: those in quotes, if any are. An echo of the URL names nothing. */
function wordsIn(issue: Element, isParameter: (word: string) => boolean): string[] {
  const said = withoutList(issueText(issue)).replace(/\S*\?\S+|resource type|(?:status|error) code/gi, ' ');
  const wordsOf = (text: string): string[] => text.split(/[^\w-]+/).filter(isParameter);
  const quoted = [...said.matchAll(/["'`“„«]([^"'`”“»]+)/g)].flatMap(([, inner = '']) =>
    /\s/.test(inner) ? [] : wordsOf(inner),
  );
  const located = [issue.expression, issue.location].flatMap(texts).flatMap(wordsOf);
  return [...located, ...(quoted.length ? quoted : wordsOf(said))];
}

export function parametersNamed(issues: Element[], isParameter: (word: string) => boolean): string[] {
  return issues.flatMap((issue) => wordsIn(issue, isParameter));
}

/** Does a refusal name one of the `tried` parameters, and ask for no other? */
export function refusesParameter(
  issues: Element[],
  tried: string[],
  sent: string[],
  isParameter: (word: string) => boolean,
): boolean {
  const triedWords = tried.flatMap((key) => key.split(/[:.]/));
  const sentWords = sent.flatMap((key) => key.split(/[:.]/));
  return issues.filter(isError).some((issue) => {
    if (CODES_OF_OTHER_CAUSES.test(String(issue.code)) || WANTS_MORE.test(withoutList(issueText(issue)))) return false;
    const named = wordsIn(issue, (word) => isParameter(word) || triedWords.includes(word));
    const isWordless = !issue.diagnostics && !child(issue, 'details', 'text');
    if (isWordless && named.length === 0)
      return issue.code === 'not-supported' && sent.every((key) => tried.includes(key));
    return named.some((word) => triedWords.includes(word)) && named.every((word) => sentWords.includes(word));
  });
}
