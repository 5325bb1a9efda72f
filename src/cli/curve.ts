import type { Command } from 'commander';
import { settingsOf } from '../run/settings/parse.js';
import type { CurveOptions } from '../study/curve/curve.js';
import type { ReadOptions } from '../trace/rules.js';
import { addSaveOptions, runAndSave, type SaveFlags } from './database.js';
import { addLogOptions, readLogs } from './logs.js';
import { addExample, addOptions } from './options.js';
import { addOutputOptions, type OutputFlags, print } from './output.js';

async function run(
  paths: string[],
  options: CurveOptions & ReadOptions & OutputFlags & SaveFlags,
): Promise<void> {
  const { hitRatioCurve, planCurve } = await import('../study/curve/curve.js');
  await planCurve(options);
  const trace = await readLogs(paths, options);
  await runAndSave(
    options,
    trace,
    (watcher) => hitRatioCurve(trace, { ...options, ...watcher }),
    (result) =>
      print(options, {
        json: { ...result, warnings: [...trace.input.warnings, ...result.warnings] },
        rows: async () => (await import('../report/result-rows.js')).curveToRows(result),
        text: async () =>
          (await import('../report/terminal/curve.js')).renderCurve(
            trace,
            result,
            options.size === undefined,
          ),
      }),
  );
}

export function define(command: Command): void {
  addOptions(command, settingsOf('curve'));
  addExample(
    addLogOptions(addSaveOptions(addOutputOptions(command))),
    'access.log',
    'access.log --size 1GB..10GB..1GB',
  ).action(run);
}
