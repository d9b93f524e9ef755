/** Each ends one probe without a verdict. A message holds nothing from the server. */

/** The feature could not be tried, so the next witness decides. */
export class Untried extends Error {}

/** The try went wrong without proving anything. No later witness's yes counts then. */
export class Troubled extends Untried {}

/** The target can be asked no more. */
export class Halted extends Troubled {
  constructor() {
    super('it was left untried, since the server could no longer be asked');
  }
}

/** For a try that had already gone wrong when it was cut short, as by the end of the budget. */
export function asTrouble(error: unknown): unknown {
  return error instanceof Untried && !(error instanceof Troubled)
    ? new Troubled(`a request failed, and then ${error.message}`)
    : error;
}
