/** Whether a search has to return a record. `may` is where FHIR leaves it to the server, or something is not known. */
export type Match = 'must' | 'may' | 'must-not';

export function certainly(holds: boolean): Match {
  return holds ? 'must' : 'must-not';
}

export function anyOf(matches: Match[]): Match {
  if (matches.includes('must')) return 'must';
  return matches.includes('may') ? 'may' : 'must-not';
}

export function allOf(matches: Match[]): Match {
  if (matches.includes('must-not')) return 'must-not';
  return matches.includes('may') ? 'may' : 'must';
}

export function opposite(match: Match): Match {
  return match === 'may' ? match : certainly(match === 'must-not');
}

/** Certain only where all the ways in which a server may rightly read it agree. */
export function agreed(readings: Match[]): Match {
  const [first = 'may'] = readings;
  return readings.every((reading) => reading === first) ? first : 'may';
}

/** For what a server may match, and need not. */
export function atMostMay(match: Match): Match {
  return match === 'must' ? 'may' : match;
}
