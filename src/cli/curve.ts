import type { Command } from 'commander';
import type { CurveOptions } from '../experiment/curve.js';
import type { ReadOptions } from '../trace/rules.js';
import { addSaveOptions, runAndSave, type SaveFlags } from './database.js';
import { addLogOptions, listOption, readLogs } from './logs.js';
import { addExample, addOutputOptions, type OutputFlags, print } from './output.js';

async function run(
  paths: string[],
  options: CurveOptions & ReadOptions & OutputFlags & SaveFlags,
): Promise<void> {
  const { hitRatioCurve } = await import('../experiment/curve.js');
  const trace = await readLogs(paths, options);
  await runAndSave(
    options,
    trace,
    () => Promise.resolve(hitRatioCurve(trace, options)),
    (result) =>
      print(options, {
        json: { ...result, warnings: [...trace.input.warnings, ...result.warnings] },
        rows: () =>
          Promise.resolve({
            columns: ['size_bytes', 'hit_ratio', 'byte_hit_ratio'],
            rows: result.points.map(({ sizeBytes, hitRatio, byteHitRatio }) => [
              sizeBytes,
              hitRatio,
              byteHitRatio,
            ]),
          }),
        text: async () =>
          (await import('../report/curve.js')).renderCurve(
            trace,
            result,
            options.size === undefined,
          ),
      }),
  );
}

export function define(program: Command): void {
  const command = program
    .command('curve')
    .description("show one LRU cache's hit ratios at every size, in one pass")
    .addOption(
      listOption('--size <size>', 'the sizes to show (default: up to room for everything)'),
    )
    .option('--max-object <size>', 'the largest object to store (default: any)');
  addExample(
    addLogOptions(addSaveOptions(addOutputOptions(command))),
    'access.log --max-object 4MB',
  ).action(run);
}
