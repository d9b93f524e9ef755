import { spawn } from 'node:child_process';
import { resolve } from 'node:path';

export interface Measurement {
  seconds: number;
  megabytes: number;
}

function runOnce(args: string[]): Promise<Measurement> {
  const started = performance.now();
  const child = spawn(process.execPath, ['--require', resolve('bench/baselines/peak-memory.cjs'), ...args], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
  });
  const said = ['', ''];
  for (const index of [0, 1])
    child.stdio[index + 2]?.on('data', (chunk) => {
      said[index] += chunk;
    });
  return new Promise((done, fail) => {
    child.on('close', (code) => {
      // 1 is a verdict; anything else means that the job was not done, and its time says nothing.
      if (code !== 0 && code !== 1)
        fail(new Error(`${args.slice(0, 3).join(' ')} exited ${code}: ${said[0]?.slice(-500)}`));
      else if (/Error\b/.test(said[0] ?? '')) fail(new Error(said[0]));
      else done({ seconds: (performance.now() - started) / 1000, megabytes: Number(said[1]) / 1024 });
    });
  });
}

/** Medians of whole processes. The commands take turns, so that a busy moment falls on all alike. */
export async function measure<const T extends string[][]>(
  rounds: number,
  ...commands: T
): Promise<{ [K in keyof T]: Measurement }> {
  const samples = commands.map((): Measurement[] => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, args] of commands.entries()) samples[index]?.push(await runOnce(args));
  const median = (values: number[]): number => values.sort((left, right) => left - right)[values.length >> 1] as number;
  return samples.map((runs) => ({
    seconds: median(runs.map(({ seconds }) => seconds)),
    megabytes: median(runs.map(({ megabytes }) => megabytes)),
  })) as never;
}
