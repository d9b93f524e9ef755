import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ALLURE_HISTORY, type ReportContext } from '../output.js';

/** The trend that outlives a run: a line for each. Allure's own lines repeat every name and label, so ours are cut down. */

const MOST_RUNS = 30;
/** Of very large runs fewer are kept, so that the file can still be read whole. */
const MOST_CHARACTERS = 300_000_000;

interface Item {
  status: string;
  environment?: string;
  message?: string;
}

interface Point {
  uuid: string;
  timestamp: number;
  testResults: Record<string, Item>;
}

function slim({ status, environment, message }: Item): Item {
  return { status, environment, message: status === 'passed' ? undefined : message };
}

/** With what Allure expects of each item. A line that Allure wrote keeps its own. */
function expanded(point: Point, keySuffix: string): Point {
  const { uuid, timestamp: start } = point;
  const items = Object.entries(point.testResults)
    .filter(([key]) => key.endsWith(keySuffix))
    .map(([historyId, item]) => [
      historyId,
      {
        id: `${uuid}-${historyId}`,
        historyId,
        name: '',
        labels: [],
        start,
        stop: start,
        duration: 0,
        url: '',
        ...item,
      },
    ]);
  return { ...point, testResults: Object.fromEntries(items) };
}

function parsed(lines: string[]): Point[] | undefined {
  try {
    const points = lines.map((line) => JSON.parse(line) as Point);
    return points.every(({ testResults }) => Object.keys(testResults)) ? points : undefined;
  } catch {
    return undefined;
  }
}

export class History {
  private readonly lines: string[] = [];
  private readonly points: Point[] = [];
  private latest?: Point;

  constructor(private readonly context: ReportContext) {
    const { output, tell } = context;
    const path = join(output.folder, ALLURE_HISTORY);
    if (!existsSync(path)) return;
    const lines = readFileSync(path, 'utf8').split('\n').filter(Boolean);
    const points = parsed(lines);
    if (points) [this.lines, this.points] = [lines, points];
    else {
      copyFileSync(path, output.draftPath(`${ALLURE_HISTORY}.damaged`));
      tell(`${path} is damaged, so the trend starts anew. It is kept until the next run as ${ALLURE_HISTORY}.damaged.`);
    }
  }

  /** Writes the earlier runs for Allure to read: of all targets, or of one. */
  lend(path: string, target?: string): void {
    // Allure ends a test's key with the hash of its parameters.
    const suffix = target === undefined ? '' : createHash('md5').update(`target:${target}`).digest('hex');
    writeFileSync(path, '');
    for (const point of this.points.slice(-MOST_RUNS))
      writeFileSync(path, `${JSON.stringify(expanded(point, suffix))}\n`, { flag: 'a' });
  }

  /** Takes in the line that Allure added. The pages of one run add up to one line. */
  takeBack(path: string): void {
    const content = readFileSync(path);
    const point = JSON.parse(content.toString('utf8', content.lastIndexOf('\n', -2) + 1)) as Point;
    this.latest ??= { ...point, knownTestCaseIds: [], testResults: {} } as Point;
    for (const [key, item] of Object.entries(point.testResults)) this.latest.testResults[key] = slim(item);
  }

  store(): void {
    const lines = [...this.lines, JSON.stringify(this.latest)].slice(-MOST_RUNS);
    while (lines.length > 1 && lines.reduce((sum, { length }) => sum + length, 0) > MOST_CHARACTERS) lines.shift();
    this.context.output.write(
      ALLURE_HISTORY,
      lines.map((line) => `${line}\n`),
    );
  }
}
