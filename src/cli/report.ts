import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Command } from 'commander';
import { htmlReport, type Report } from '../report/html/report.js';
import { DataError, errorCode, fileError, UsageError } from '../support/errors.js';
import { refuseToOverwrite } from '../support/files.js';
import { plural } from '../support/text.js';
import { addDatabaseOption } from './database.js';
import { addExample, listOption } from './options.js';
import { write } from './output.js';
import { say } from './terminal.js';

interface Flags {
  db: string;
  output: string;
  experiment?: string;
  svg?: string;
}

async function saveCharts({ charts }: Report, folder: string, used: string[]): Promise<void> {
  for (const { file } of charts) refuseToOverwrite('--svg', join(folder, file), used);
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw errorCode(error) === 'EEXIST'
      ? new DataError(`--svg needs a folder, and ${folder} is a file.`)
      : fileError(error, 'write', folder);
  });
  for (const { file, svg } of charts) await write([svg], join(folder, file));
  say(`Saved ${plural(charts.length, 'chart')} in ${folder}.`);
}

async function run({ db, output, experiment, svg }: Flags): Promise<void> {
  if (output === '' || svg === '') {
    throw new UsageError(`${svg === '' ? '--svg' : '--output'} has an empty name.`);
  }
  refuseToOverwrite('--output', output, [db]);
  const store = (await import('../store/store.js')).openStore(db, { readOnly: true });
  const report = await htmlReport(store, { experiment }).finally(() => store.close());
  if (svg !== undefined) await saveCharts(report, svg, [db, output]);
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
    .option('--svg <folder>', 'also save each chart there, as a file of its own');
  addExample(addDatabaseOption(command), '-o report.html', '--experiment 3,4 --svg figures').action(
    run,
  );
}
