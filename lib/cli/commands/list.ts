import type { Command } from 'commander';
import { CATALOGUE } from '../../feature/catalogue.js';
import { builtInNames } from '../../suite/built-in.js';
import { examples, oneOf } from '../options.js';
import { paint, print, printJson } from '../terminal.js';

function table(heading: string, rows: string[][]): string {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  return [
    paint(heading, 'bold'),
    ...rows.map(
      (row) =>
        `  ${row
          .map((cell, column) => cell.padEnd(widths[column] ?? 0))
          .join('  ')
          .trimEnd()}`,
    ),
  ].join('\n');
}

export function addList(program: Command): void {
  const command = program
    .command('list')
    .summary('show the built-in suites and the features')
    .argument('[what]', 'suites or features (default: both)', oneOf(['suites', 'features']))
    .option('--json', 'print JSON');
  examples(command, 'list suites', 'list features --json').action(
    async (what: string | undefined, { json }: { json?: boolean }) => {
      const { loadSuite } = await import('../../suite/load.js');
      const loaded = what === 'features' ? undefined : await Promise.all(builtInNames().map((name) => loadSuite(name)));
      const suites = loaded?.map(({ name, title, source, requirements }) => ({
        name,
        title,
        source,
        requirements: requirements.length,
      }));
      const features =
        what === 'suites'
          ? undefined
          : [...CATALOGUE.values()].map(({ code, scope, type, codes, summary }) => ({
              code,
              context: scope,
              type,
              codes,
              summary,
            }));
      if (json) return printJson({ suites, features });
      const tables = [
        suites &&
          table(
            'Suites (name, requirements, title)',
            suites.map(({ name, requirements, title }) => [name, String(requirements).padStart(4), title ?? '']),
          ),
        features &&
          table(
            'Features (name, context, meaning)',
            features.map(({ code, context, summary, codes }) => [
              code,
              context,
              codes ? `${summary}: ${codes.join(', ')}` : summary,
            ]),
          ),
      ];
      print(tables.filter(Boolean).join('\n\n'));
    },
  );
}
