import { resolve } from 'node:path';
import type { Command } from 'commander';
import { PAGE_KIND } from '../report/html/kinds.js';
import { htmlReport } from '../report/html/report.js';
import { wrapCommand } from '../report/terminal/wrap.js';
import { THREADS_OPTION } from '../parallel/options.js';
import { flagOf } from '../support/options.js';
import type { Store } from '../store/store.js';
import type { Experiment } from '../store/types.js';
import { checkOutput } from '../support/outputs.js';
import type { Watcher } from '../support/progress.js';
import { printable } from '../support/text.js';
import { addSaveOptions, openForWriting, runAndSave, type SaveFlags } from './database.js';
import { addExample, addOptions, forceOption, refuseDash } from './options.js';
import { write } from './output.js';
import { say } from './terminal.js';

const LOG = 'synthetic.log';
const GENERATE = { requests: 100_000 };
const CACHES = { size: '5%', assign: 'balanced', warmup: '10%' };
const REPLAY = { ...CACHES, policy: 'isolated,icp,carp,two-exit:dup=0.2', delay: '0..1..0.2' };
const TABLE4 = { ...CACHES, step: 0.05 };
const CURVE = { maxObject: '4MB' };

type Flags = SaveFlags & { threads?: string; output: string; force?: boolean };

function commandLine(start: string, options: object): string {
  const flags = Object.entries(options).map(([name, value]) => `${flagOf(name)} ${value}`);
  return wrapCommand([`coopcache ${start}`, ...flags], ' \\');
}

async function demonstrate(store: Store, { db, label, threads, output }: Flags): Promise<void> {
  const [{ replay }, { table4 }, { hitRatioCurve }] = await Promise.all([
    import('../run/replay.js'),
    import('../study/table4/table4.js'),
    import('../study/curve/curve.js'),
  ]);
  const [{ renderReplay }, { renderTable4 }, { renderCurve }] = await Promise.all([
    import('../report/terminal/replay.js'),
    import('../report/terminal/table4.js'),
    import('../report/terminal/curve.js'),
  ]);
  const generatedBy = commandLine(`generate ircache -o ${LOG}`, GENERATE);
  await write([`1. A synthetic Squid log\n$ ${generatedBy}\n`]);
  const trace = await (await import('../workload/generate.js')).generateTrace('ircache', GENERATE);
  trace.input.files[0].path = LOG;

  // The report needs these ids: the database may hold other experiments.
  const experiments: number[] = [];
  async function step<T extends Experiment>(
    question: string,
    command: string,
    work: (watcher: Watcher) => Promise<T>,
    render: (result: T) => string,
  ): Promise<void> {
    await write([`\n${question}\n$ ${command}\n\n`]);
    await runAndSave({ db: false }, trace, work, async (result) => {
      await write([render(result)]);
      experiments.push(store.save(trace, result, { label }));
      if (db !== false) say(`Stored as experiment ${experiments.at(-1)} in ${db}.`);
    });
  }

  await step(
    '2. Which way of cooperating is fastest?',
    commandLine(`replay ${LOG}`, REPLAY),
    (watcher) => replay(trace, { ...REPLAY, threads, ...watcher }),
    (result) => renderReplay(trace, result),
  );
  await step(
    '3. How much should the caches duplicate?',
    commandLine(`table4 ${LOG}`, TABLE4),
    (watcher) => table4(trace, { ...TABLE4, threads, ...watcher }),
    (result) => renderTable4(trace, result),
  );
  await step(
    '4. What would more room buy?',
    commandLine(`curve ${LOG}`, CURVE),
    (watcher) => hitRatioCurve(trace, { ...CURVE, ...watcher }),
    (result) => renderCurve(trace, result, true),
  );

  const { html } = await htmlReport(store, { experiment: experiments });
  await write([html], output);
  await write([
    `\n5. The same in charts\nOpen the report in a browser: ${printable(resolve(output))}\n`,
    '\nThese figures are for synthetic traffic. Next:\n',
    '  coopcache replay /var/log/squid/access.log --size 1GB --delay 0..1..0.2\n',
    '  coopcache report -o report.html\n',
    db === false ? '' : '  coopcache sql "SELECT policy, delay, latency FROM results"\n',
  ]);
}

async function run(options: Flags): Promise<void> {
  const { db, output, force } = options;
  refuseDash('--output', output);
  const inputs = db === false ? [] : [db];
  checkOutput({ option: '--output', path: output, kind: PAGE_KIND, inputs, force });
  const store = await openForWriting(db === false ? ':memory:' : db);
  await demonstrate(store, options).finally(() => store.close());
}

export function define(command: Command): void {
  command
    .option('-o, --output <file>', 'the report', 'coopcache-demo.html')
    .addOption(forceOption());
  addExample(addSaveOptions(addOptions(command, THREADS_OPTION)), '').action(run);
}
