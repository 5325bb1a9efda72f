import type { Command } from 'commander';
import { PLACEMENT_OPTIONS } from '../parallel/options.js';
import { settingsOf } from '../run/settings/parse.js';
import type { Table4Options } from '../study/table4/plan.js';
import type { Table4Result } from '../study/table4/table4.js';
import { distinct, sum } from '../support/collections.js';
import type { ReadOptions } from '../trace/rules.js';
import type { Trace } from '../trace/trace.js';
import { skewWarning } from '../trace/reading/warnings.js';
import { addSaveOptions, saveAndShow, type SaveFlags, writeDatabase } from './database.js';
import { interruptible } from './interrupt.js';
import { addLogOptions, readLogs } from './logs.js';
import { addExample, addOptions } from './options.js';
import { addOutputOptions, type OutputFlags, print } from './output.js';
import { warn, withProgress } from './terminal.js';

type Flags = Table4Options & ReadOptions & OutputFlags & SaveFlags & { seeds?: string };

/** What a search visited is for the database. */
const forJson = (result: Table4Result): object => ({ ...result, visited: undefined });

function printOne(options: Flags, trace: Trace, result: Table4Result): Promise<void> {
  return print(options, {
    json: { ...forJson(result), warnings: [...trace.input.warnings, ...result.warnings] },
    rows: async () => (await import('../report/result-rows.js')).table4ToRows(result),
    text: async () => (await import('../report/terminal/table4.js')).renderTable4(trace, result),
  });
}

async function printMeans(options: Flags, trace: Trace, tables: Table4Result[]): Promise<void> {
  const rows = (await import('../study/table4/seeds.js')).table4Means(tables);
  const search = { ...tables[0].search, replays: sum(tables.map((table) => table.search.replays)) };
  const warnings = distinct([trace.input, ...tables].flatMap((each) => each.warnings));
  return print(options, {
    json: { trace: trace.counts, search, rows, tables: tables.map(forJson), warnings },
    rows: async () => (await import('../report/result-rows.js')).meansToRows(rows),
    text: async () =>
      (await import('../report/terminal/table4.js')).renderMeanTable4(trace, tables, rows),
  });
}

async function run(paths: string[], options: Flags): Promise<void> {
  const plans = await (await import('../study/table4/plan.js')).planTables(options, 'seeds');
  const { makeTable } = await import('../study/table4/table4.js');
  const { progressOverTables } = await import('../study/table4/seeds.js');
  const trace = await interruptible(options.db, (signal) =>
    readLogs(paths, { ...options, signal }),
  );
  await writeDatabase(options.db, async (store) => {
    const tables: Table4Result[] = [];
    const show = async (): Promise<void> => {
      if (tables.length < plans.length) return;
      await (plans.length > 1
        ? printMeans(options, trace, tables)
        : printOne(options, trace, tables[0]));
    };
    try {
      await interruptible(options.db, (signal) =>
        withProgress(async ({ onProgress, onNotice }) => {
          const common = { signal, checkpoints: store?.checkpoints, onNotice };
          const nextTable = progressOverTables(plans.length, onProgress);
          for (const plan of plans) {
            const table = await makeTable(trace, plan, { ...common, onProgress: nextTable() });
            // Several seeds are the answer to the warning that one is not enough.
            const warnings = table.warnings.filter(
              (text) => plans.length === 1 || text !== skewWarning(trace),
            );
            tables.push({ ...table, warnings });
          }
        }),
      );
    } finally {
      warn(distinct(tables.flatMap(({ warnings }) => warnings)));
      // Storing a table removes its checkpoint, from which a resumed command would rebuild it. So
      // tables are stored together, once all are made or one has failed.
      if (tables.length > 0) await saveAndShow(options, store, trace, tables, show);
    }
  });
}

export function define(command: Command): void {
  command.description(
    'For each delay, the latency of two-exit LRU with no duplication, with unmonitored ' +
      "duplication, at the caches' selfish equilibrium, and at the best and worst levels. " +
      "The defaults are those of Hosanagar and Tan's Table 4.",
  );
  addOptions(command, { ...settingsOf('table4'), ...PLACEMENT_OPTIONS });
  addLogOptions(addSaveOptions(addOutputOptions(command)));
  addExample(
    command,
    'access.log',
    'access.log --refresh server --seeds 5',
    'small.log --size 5%/10% --warmup 10% --search exhaustive',
  ).action(run);
}
