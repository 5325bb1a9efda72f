import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Command } from 'commander';
import { CHART_KIND, PAGE_KIND } from '../report/html/kinds.js';
import type { Report } from '../report/html/page.js';
import { htmlReport } from '../report/html/report.js';
import { DataError, errorCode, fileError, UsageError } from '../support/errors.js';
import { checkOutput } from '../support/outputs.js';
import { plural } from '../support/text.js';
import { addDatabaseOption } from './database.js';
import { addExample, forceOption, listOption, refuseDash } from './options.js';
import { write } from './output.js';
import { say } from './terminal.js';

interface Flags {
  db: string;
  output: string;
  experiment?: string;
  svg?: string;
  force?: boolean;
}

async function saveCharts({ charts }: Report, folder: string, flags: Flags): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw errorCode(error) === 'EEXIST'
      ? new DataError(`--svg needs a folder, and ${folder} is a file.`)
      : fileError(error, 'write', folder);
  });
  // The charts' names depend on the results. All are checked before any is written.
  const rule = { option: '--svg', kind: CHART_KIND, inputs: [flags.db, flags.output] };
  for (const { file } of charts) {
    checkOutput({ ...rule, path: join(folder, file), force: flags.force });
  }
  for (const { file, svg } of charts) await write([svg], join(folder, file));
  say(`Saved ${plural(charts.length, 'chart')} in ${folder}.`);
}

async function run(flags: Flags): Promise<void> {
  const { db, output, experiment, svg, force } = flags;
  if (svg === '') throw new UsageError('--svg has an empty name.');
  refuseDash('--svg', svg, 'folder');
  if (output !== '-') {
    const rule = { option: '--output', kind: PAGE_KIND, inputs: [db], force };
    checkOutput({ ...rule, path: output, inNewFolder: svg !== undefined });
  }
  const store = (await import('../store/store.js')).openStore(db, { readOnly: true });
  const report = await htmlReport(store, { experiment }).finally(() => store.close());
  if (svg !== undefined) await saveCharts(report, svg, flags);
  await write([report.html], output);
  if (output !== '-') say(`Wrote ${output}, with ${plural(report.charts.length, 'chart')}.`);
}

export function define(command: Command): void {
  command
    .option('-o, --output <file>', 'the page, or - for standard output', 'report.html')
    .addOption(
      listOption(
        '--experiment <ids>',
        "which to cover, such as 3,5..8 (default: all on the newest one's trace)",
      ),
    )
    .option('--svg <folder>', 'also save each chart there, as a file of its own')
    .addOption(forceOption());
  addExample(addDatabaseOption(command), '-o report.html', '--experiment 3,4 --svg figures').action(
    run,
  );
}
