import { createPublicKey } from 'node:crypto';
import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { AssayError } from '../../base/errors.js';
import { FOR_OWNER_ALONE, writeNewFile } from '../../base/files.js';
import { pretty } from '../../base/json.js';
import { printable } from '../../base/text.js';
import { examples, oneOf } from '../options.js';
import { print } from '../terminal.js';

async function keygen(name: string, { algorithm }: { algorithm: string }): Promise<void> {
  const [secret, open] = [`${name}.pem`, `${name}.jwks.json`];
  const taken = [secret, open].find((path) => existsSync(path));
  if (taken) throw new AssayError(`${taken} exists, and a key is never replaced. Choose another name.`);

  const [{ newKey }, { calculateJwkThumbprint }] = await Promise.all([
    import('../../http/assertion.js'),
    import('jose'),
  ]);
  const key = newKey(algorithm);
  const jwk = createPublicKey(key).export({ format: 'jwk' });
  const keys = [{ ...jwk, kid: await calculateJwkThumbprint(jwk), alg: algorithm, use: 'sig' }];
  writeNewFile(secret, String(key.export({ type: 'pkcs8', format: 'pem' })), FOR_OWNER_ALONE);
  writeNewFile(open, pretty({ keys }));
  print(printable(`Wrote ${secret}: keep it secret, and name it as privateKey in a targets file.`));
  print(printable(`Wrote ${open}: give it to the server's operator, to register the client.`));
}

export function addKeygen(program: Command): void {
  const command = program
    .command('keygen')
    .summary('make a key pair for a SMART client, and its JWKS')
    .argument('[name]', 'it writes <name>.pem and <name>.jwks.json', 'client')
    .option('--algorithm <name>', 'RS384 or ES384', oneOf(['RS384', 'ES384']), 'RS384');
  examples(command, 'keygen', 'keygen acme --algorithm ES384').action(keygen);
}
