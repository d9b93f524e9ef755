import { randomUUID } from 'node:crypto';
import { accessSync, constants, existsSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { AssayError } from '../../base/errors.js';
import { fileError, readText } from '../../base/files.js';

const FOR_OWNER_ALONE = 0o600;

/** The file of a refresh token. A server may replace the token as it is used, and the new one must not be lost. */
export class TokenFile {
  readonly path: string;

  constructor(path: string) {
    try {
      this.path = realpathSync(path);
    } catch (error) {
      throw fileError('read', path, error);
    }
  }

  /** Fails, before the token is spent, where its successor could not be kept. */
  read(): string {
    const token = readText(this.path).trim();
    if (!token) throw new AssayError(`${this.path} is empty. Put the refresh token in it.`);
    this.beside('', () => accessSync(this.path, constants.W_OK));
    return token;
  }

  replace(token: string): void {
    this.beside(`${token}\n`, (draft) => renameSync(draft, this.path));
  }

  private beside(content: string, then: (draft: string) => void): void {
    const draft = `${this.path}.${randomUUID()}`;
    try {
      writeFileSync(draft, content, { mode: FOR_OWNER_ALONE, flag: 'wx', flush: true });
      then(draft);
    } catch (error) {
      const { message } = fileError('write', this.path, error);
      throw new AssayError(
        `A refresh token's file must be writable, since the server may rotate the token. ${message}`,
      );
    } finally {
      if (existsSync(draft)) rmSync(draft);
    }
  }
}
