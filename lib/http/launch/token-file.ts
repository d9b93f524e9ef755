import { randomUUID } from 'node:crypto';
import { accessSync, constants, existsSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { AssayError } from '../../base/errors.js';
import { FOR_OWNER_ALONE, fileError, readText } from '../../base/files.js';

/** The file of a refresh token. A server may replace the token as it is used, and the new one must not be lost. */
export class TokenFile {
  readonly path: string;
  private readonly draft: string;

  constructor(path: string) {
    try {
      this.path = realpathSync(path);
    } catch (error) {
      throw fileError('read', path, error);
    }
    this.draft = `${this.path}.${randomUUID()}`;
  }

  /** Fails, before the token is spent, where its successor could not be kept. */
  read(): string {
    const token = readText(this.path).trim();
    if (!token) throw new AssayError(`${this.path} is empty. Put the refresh token in it.`);
    try {
      accessSync(this.path, constants.W_OK);
      this.write(token);
    } catch (error) {
      if (existsSync(this.draft)) rmSync(this.draft);
      const { message } = fileError('write', this.path, error);
      throw new AssayError(
        `A refresh token's file must be writable, since the server may rotate the token. ${message}`,
      );
    }
    return token;
  }

  replace(token: string): void {
    try {
      this.write(token);
    } catch (error) {
      const fate = existsSync(this.draft) ? `It is in ${this.draft}` : 'Get a new one';
      throw new AssayError(
        `${fileError('write', this.path, error).message} The server has rotated the token. ${fate}.`,
      );
    }
  }

  private write(token: string): void {
    writeFileSync(this.draft, `${token}\n`, { mode: FOR_OWNER_ALONE, flag: 'wx', flush: true });
    renameSync(this.draft, this.path);
  }
}
