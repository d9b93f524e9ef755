/** Why a script or a step is not carried out, as the closing table words it. */
export const CAUSES = {
  client: 'tests a client, not a server',
  writes: 'changes data: needs --allow-writes',
  destination: 'needs another --server',
  capabilities: 'required capabilities are lacking or unknown: see --ignore-capabilities',
  fixture: 'a fixture cannot be had: see --fixtures',
  variable: 'a variable or placeholder has no value: see --var',
  profile: 'a profile is not at hand: see --package',
  rule: 'a rule in Groovy, XSLT or Schematron',
  extension: 'an extension that this engine does not know',
  person: 'needs a person',
  expression: 'an expression or path cannot be evaluated',
  script: 'the script is faulty or unclear',
  network: 'a request got no reply, or leads to another server',
  earlier: 'depends on a step that was not carried out',
} as const;
export type Cause = keyof typeof CAUSES;

/** A step that this engine cannot carry out. It never passes. Its message holds no value from a fixture or a reply. */
export class Unsupported extends Error {
  constructor(
    readonly why: Cause,
    message: string,
  ) {
    super(message);
  }
}

/** A step that cannot go on because of what the server did earlier, such as a create that gave no id. */
export class Unmet extends Error {}
