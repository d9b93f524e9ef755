/** A fault in what the user or a server supplied. Its message names the place, the cause and the way out. */
export class AssayError extends Error {
  override readonly name: string = 'AssayError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** Turns an expected fault into a value; a bug still throws. */
export async function orFault<T>(work: Promise<T>): Promise<T | AssayError> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof AssayError) return error;
    throw error;
  }
}

/** The synchronous form of `orFault`. */
export function attempt<T>(work: () => T): T | AssayError {
  try {
    return work();
  } catch (error) {
    if (error instanceof AssayError) return error;
    throw error;
  }
}
