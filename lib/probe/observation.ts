import type { Finding } from '../feature/answer.js';
import type { RecordSummary } from './data/decide.js';

/** What is kept of a probe. It is stored as evidence, so a field's meaning never changes. */

/** What a probe can see in a reply: each as it reads when true, and when false. A false one is proof against the feature. */
export const FACTS = {
  isSample: ['gave the sample', 'gave something other than the sample'],
  isVersion: ['gave that version', 'gave another version'],
  refusesUnknownVersion: [
    'refused a version that does not exist',
    'gave the resource for a version that does not exist',
  ],
  isHistory: ['gave a history', 'gave something that is not the history asked for'],
  hasMatches: ['gave resources of the type', 'gave none'],
  findsSample: ['found the sample by its own value', 'did not find the sample by its own value'],
  excludesSample: [
    'left the sample out for a value that it does not have',
    'found the sample by a value that it does not have, so the parameter is ignored',
  ],
  includes: ['brought the linked resource along', 'did not bring the linked resource, though it exists'],
  notModified: ['answered 304 for the current version', 'sent the whole resource, where 304 was due'],
  modified: ['sent the resource for an older version', 'answered 304 for an older version'],
  inFormat: ['answered in that format', 'did not answer in that format'],
  allowsOrigin: ['sent CORS headers', 'sent no CORS header'],
  isResult: ["gave the operation's result", "gave something other than the operation's result"],
  isStored: ['showed what had been written', 'did not show what had been written'],
  isGone: ['showed the resource gone', 'showed the resource still there'],
  isNewVersion: ['showed a new version', 'showed no new version'],
  refusesStale: ['refused an update of an older version', 'took an update of an older version'],
  noDuplicate: ['made no second resource', 'made a second resource'],
  keepsToPatient: ["gave the patient's records", "gave only other patients' records"],
  isCreated: ['made a resource', 'made no resource'],
  sameAsGet: ['gave what GET gives', 'gave other records than GET does'],
  eachOnce: ['gave no match twice', 'gave a match twice, over its pages'],
  pagesWhole: ['gave every known match, over its pages', 'lost a known match between its pages'],
  pagesFiltered: ['kept its filter on later pages', 'lost its filter on a later page'],
  nextWorks: ['had next links that work', 'has a next link that is dead'],
  withinCount: ['gave no more matches on a page than asked', 'gave more matches on a page than asked, or none'],
  isSorted: ['gave the matches in that order', 'gave the matches out of order'],
  isCounted: ['gave the number of matches, and no record', 'gave records, or a wrong number of matches'],
  isTrimmed: ['gave the elements asked for, and left others out', 'left out an element that was asked for'],
  worksByPost: ['was taken', 'was refused, while the same search works by GET'],
  tellsCodes: ['told a valid code from an invalid one', 'did not tell a valid code from an invalid one'],
  refersTo: ['gave a record with such a reference', 'gave no record with such a reference'],
  entriesDone: ['carried out its entries', 'did not answer with the response Bundle that is due'],
  startsExport: ['started an export', 'started no export'],
  namesJob: ['named the job in Content-Location', 'got HTTP 202 without a Content-Location'],
  completes: ['showed the job complete', 'showed that the job had failed, twice'],
  isManifest: ['gave a manifest with the required fields', 'gave a faulty manifest'],
  isThere: ['could be had', 'could not be had'],
  isNdjson: ["held only records of the file's type", "is not NDJSON of the file's type"],
  areValid: ['led to valid records', 'led to invalid records'],
  takesParameter: ['was accepted', 'was refused, while an export without that parameter works'],
  keepsWanted: ['gave the known records that it had to', 'lost known records that it had to give'],
  dropsOthers: ['left out what it had to', 'gave what it had to leave out'],
  needsToken: ['was refused without a token', 'was served without a token'],
  takesCancel: ['got HTTP 202', 'did not get HTTP 202'],
  isJobGone: ['showed the job gone', 'showed the job still there'],
  earnsToken: ['gave a token', 'gave no token'],
  takesToken: ['took the token', 'refused the fresh token, while another works'],
  isTokenReply: ['answered as SMART defines', 'did not answer as SMART defines'],
  refusesDefect: ['refused the request with that defect', 'granted the request with that defect'],
  grantsScope: ['granted the scope', 'did not grant the scope, though the server advertises that syntax'],
  withinScope: ['was served, as the scope allows', 'was refused, though the granted scope allows it'],
  beyondScope: ['gave nothing beyond the scope', 'gave records beyond the granted scope'],
  isIntrospected: ['told of the token as SMART defines', 'did not tell of the token as SMART defines'],
  keepsState: ['gave a code, with the state that was sent', 'gave a code with another state than was sent'],
  bringsLaunch: ['brought iss and launch', 'brought no iss, or no launch'],
  isIdToken: ['gave an ID token as SMART defines', 'gave no ID token as SMART defines'],
  givesRefresh: ['gave a refresh token', 'granted offline_access, and gave no refresh token'],
  refreshes: ['took the refresh token', 'refused the fresh refresh token'],
  staysNarrow: ['granted no wider scope on refresh', 'granted a wider scope on refresh'],
  isRevoked: ['refused the revoked token', 'took the revoked token'],
  keepsOthersOut: ["gave nothing of the other patient's", "gave the other patient's records"],
  junkIsInactive: ['called a made-up token inactive', 'called a made-up token active'],
} as const;
export type Fact = keyof typeof FACTS;

/** All that is kept of one exchange. It holds no id, value or text from the server. */
export interface Step {
  method: string;
  /** With ids and values masked. */
  url: string;
  /** Such as "the status URL". It stands for an address that is the server's own to choose, and may be a secret. */
  label?: string;
  /** A search's body, masked in the same way. */
  form?: string;
  /** 0 where no reply came. */
  status: number;
  /** The reply itself says that the feature is unsupported. */
  unsupported?: boolean;
  /** What was addressed is known to exist, so a 404 can only be about the feature. */
  exists?: boolean;
  /** A 5xx, or a 2xx that is not the reply due, came twice, while a control request worked. */
  repeated?: boolean;
  search?: SearchFacts;
  facts?: Partial<Record<Fact, boolean>>;
  curlFlags?: string;
  /** Only with --keep-bodies. */
  body?: string;
}

/** How the reply to one search compared with what the records call for. */
export interface SearchFacts {
  /** The parameter that was varied, and the form in which its value was written. */
  key: string;
  as: string;
  /** Undefined where no Bundle came. */
  counts?: {
    /** Known records that had to come, and those of them that did not. */
    must: number;
    lost: number;
    /** Records that came, and those of them that certainly do not match. */
    read: number;
    strays: number;
    /** Known records that rightly stayed away, for this parameter alone. */
    leftOut: number;
  };
  /** Why the reply may be incomplete. */
  partial?: string;
  /** It warned that results may be missing; and that warning does not come with every search. */
  warnsOfGaps?: boolean;
  warnsUnusually?: boolean;
  /** It gave a warning that the parameter's real values did not get. */
  warnsOfValue?: boolean;
  selfLinkLacksKey?: boolean;
  /** The value is not that of a record in this search's reach, so a server may refuse or drop it. */
  invented?: boolean;
  /** What was lost does not come without this parameter either. */
  lostAnyway?: boolean;
  /** What was lost came for another value, so it is not just missing from an index. */
  foundOtherwise?: boolean;
  /** It failed, and no second value could show the same fault. */
  isOnlyValue?: boolean;
}

export interface SearchPlan {
  /** The parameters that were tried. */
  keys: string[];
  /** Those that were sent along. */
  beside: string[];
  /** One is an `_id` that keeps the search to the given patients. */
  addedId?: boolean;
  /** The key that stands for the patient. In a combination it need not be seen to leave a record out. */
  patientKey?: string;
  /** One form is in question, and another was seen to work. */
  plainWorks?: boolean;
}

export interface Observation {
  /** The exchanges that tried the feature, not those that prepared for it. */
  steps: Step[];
  /** For a feature that is judged by predicted searches. */
  plan?: SearchPlan;
  /** Why the probe could go no further. */
  stopped?: string;
  /** That was because something went wrong, and not for want of a way to try. */
  troubled?: boolean;
  /** That was because the question does not arise. */
  inapplicable?: boolean;
  records?: RecordSummary;
  /** To follow the reason. */
  remark?: string;
}

/** What an observation comes to. */
export interface Decision extends Finding {
  /** The exchange that decided. */
  step?: Step;
  /** It is unknown because the try went wrong. */
  troubled?: boolean;
}

export function requestOf({ method, url, form, label }: Step, base: string): string {
  if (label) return `${method} of ${label}`;
  return `${method} ${url.slice(base.length) || '/'}${form === undefined ? '' : ` with ${form}`}`;
}
