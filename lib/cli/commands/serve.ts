import type { Command } from 'commander';
import { readBytes } from '../../base/files.js';
import { addSizeFlag, examples, type NetworkFlags, networkOptions, numberIn } from '../options.js';
import { print, tell } from '../terminal.js';

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .summary('serve a statement on loopback, with $feature-query')
    .description(
      'Serve a statement as a reference server: /metadata, $feature-query, the Required-Features header, $versions, $implements, $conforms and $subset.',
    )
    .argument('<file>', 'a statement in any version and syntax')
    .option('--port <n>', '0 picks a free one', numberIn(0, 65_535), 8080);
  examples(addSizeFlag(command), 'serve statement.json --port 8080').action(
    async (file: string, flags: NetworkFlags & { port: number }) => {
      const [{ listen }, { referenceServer }, { readStatement }] = await Promise.all([
        import('../../server/http.js'),
        import('../../server/reference.js'),
        import('../../statement/read.js'),
      ]);
      const statement = await readStatement(readBytes(file, (await networkOptions(flags)).maxBytes), file);
      const server = await listen(referenceServer(statement), flags.port);
      const stopped = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
      print(server.base);
      tell(`Serving ${file}. Press Ctrl-C to stop.`);
      await stopped;
      await server.close();
    },
  );
}
