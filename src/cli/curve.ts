import type { Command } from 'commander';
import type { CurveOptions } from '../study/curve/curve.js';
import type { ReadOptions } from '../trace/rules.js';
import { addSaveOptions, runAndSave, type SaveFlags } from './database.js';
import { addLogOptions, readLogs } from './logs.js';
import { addExample, listOption } from './options.js';
import { addOutputOptions, type OutputFlags, print } from './output.js';

async function run(
  paths: string[],
  options: CurveOptions & ReadOptions & OutputFlags & SaveFlags,
): Promise<void> {
  const { hitRatioCurve, planCurve } = await import('../study/curve/curve.js');
  planCurve(options);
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
  command
    .addOption(
      listOption('--size <size>', 'the sizes to show (default: up to room for everything)'),
    )
    .option('--max-object <size>', 'the largest object to store (default: any)');
  addExample(
    addLogOptions(addSaveOptions(addOutputOptions(command))),
    'access.log --max-object 4MB',
  ).action(run);
}
