// Time and peak memory on long logs, which are piped in as they are made.
import { spawn } from 'node:child_process';
import { command, here, printTable, PROGRAM } from './measure.js';

const CASES = [
  ['100 million `ircache` lines', [PROGRAM, 'generate', 'ircache', '--requests', '1e8', '-o', '-']],
  ['10 million webcachesim lines', [here('stream.js'), '1e7']],
  ['A billion of those, `--sample 1%`', [here('stream.js'), '1e9'], '--sample', '1%'],
];

export async function benchScale() {
  const rows = [];
  for (const [name, writerArgs, ...flags] of CASES) {
    const writer = spawn(process.execPath, writerArgs, { stdio: ['ignore', 'pipe', 'ignore'] });
    const args = [
      PROGRAM,
      'replay',
      '-',
      '--policy',
      'icp',
      '--threads',
      '1',
      ...flags,
      '--json',
      '--no-db',
    ];
    const run = await command(process.execPath, args, { input: writer.stdout }).finally(() =>
      writer.kill(),
    );
    const { requests, objects } = JSON.parse(run.output).trace;
    rows.push([
      name,
      ...[requests, objects, run.seconds, run.megabytes].map((n) =>
        Math.round(n).toLocaleString('en'),
      ),
    ]);
  }
  printTable(
    'One ICP replay on 4 caches, with its baseline',
    ['Log', 'Requests kept', 'Objects', 'Seconds', 'Peak MB'],
    rows,
  );
}
