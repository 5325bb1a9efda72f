import type { Command } from 'commander';
import type { ReadOptions } from '../trace/rules.js';
import { addLogOptions, readLogs } from './logs.js';
import { addExample } from './options.js';
import { addOutputOptions, type OutputFlags, print } from './output.js';

async function run(paths: string[], options: ReadOptions & OutputFlags): Promise<void> {
  const trace = await readLogs(paths, options, true);
  const { proxyNamed, writerOf } = await import('../proxy/registry.js');
  const proxy = writerOf(trace);
  const { reading, logformat } = proxyNamed(proxy);
  const http =
    trace.exchanges && (await import('../proxy/learn/learn.js')).findingsIn(trace, reading);
  const description = (await import('../trace/describe.js')).describeTrace(trace);
  const { files, skippedBytes, warnings } = trace.input;
  const { skipped, ...counts } = trace.counts;
  await print(options, {
    json: {
      trace: trace.counts,
      ...description,
      http: http && { proxy, ...http, logformat },
      skippedBytes,
      files,
      warnings,
    },
    async rows() {
      const reasons = Object.entries(skipped).map(
        ([reason, lines]) => [`skipped_${reason}`, lines] as const,
      );
      return (await import('../report/rows.js')).objectsToRows([
        { ...counts, ...Object.fromEntries(reasons) },
      ]);
    },
    async text() {
      const text = (await import('../report/terminal/inspect.js')).renderInspection(
        trace,
        description,
      );
      const { NOTHING_LEARNT, renderFindings } = await import('../report/terminal/findings.js');
      return `${text}\n${http ? renderFindings(http, proxy, logformat) : NOTHING_LEARNT}\n`;
    },
  });
}

export function define(command: Command): void {
  addExample(
    addLogOptions(addOutputOptions(command)),
    'access.log',
    '/var/log/squid --json',
  ).action(run);
}
