/** A step that this engine cannot carry out. It never passes. Its message holds no value from a fixture or a reply. */
export class Unsupported extends Error {}

/** A step that cannot go on because of what the server did earlier, such as a create that gave no id. */
export class Unmet extends Error {}
