import type { Command } from 'commander';
import type { ReadOptions } from '../trace/rules.js';
import { addLogOptions, readLogs } from './logs.js';
import { addExample } from './options.js';
import { addOutputOptions, type OutputFlags, print } from './output.js';

async function run(paths: string[], options: ReadOptions & OutputFlags): Promise<void> {
  const trace = await readLogs(paths, options);
  const description = (await import('../trace/describe.js')).describeTrace(trace);
  const { files, skippedBytes, warnings } = trace.input;
  const { skipped, ...counts } = trace.counts;
  await print(options, {
    json: { trace: trace.counts, ...description, skippedBytes, files, warnings },
    async rows() {
      const reasons = Object.entries(skipped).map(
        ([reason, lines]) => [`skipped_${reason}`, lines] as const,
      );
      return (await import('../report/rows.js')).objectsToRows([
        { ...counts, ...Object.fromEntries(reasons) },
      ]);
    },
    text: async () =>
      (await import('../report/terminal/inspect.js')).renderInspection(trace, description),
  });
}

export function define(command: Command): void {
  addExample(
    addLogOptions(addOutputOptions(command)),
    'access.log',
    '/var/log/squid --json',
  ).action(run);
}
