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
import type { Trace } from '../trace/trace.js';
import { addSaveOptions, openForWriting, runAndSave, type SaveFlags } from './database.js';
import { addExample, addOptions, forceOption, refuseDash } from './options.js';
import { write } from './output.js';
import { say } from './terminal.js';

const WEB = { headers: true };
const ADVISE = { caches: 3, size: '100MB', peerRtt: '5ms', seeds: 3 };
const IRCACHE = { requests: 100_000 };
const CACHES = { size: '5%', assign: 'balanced', warmup: '10%' };
const REPLAY = { ...CACHES, policy: 'isolated,icp,carp,two-exit:dup=0.2', delay: '0..1..0.2' };
const TABLE4 = { ...CACHES, step: 0.05 };
const CURVE = { maxObject: '4MB' };

type Flags = SaveFlags & { threads?: string; output: string; force?: boolean };

function commandLine(start: string, options: object): string {
  const flags = Object.entries(options).map(([name, value]) =>
    value === true ? flagOf(name) : `${flagOf(name)} ${value}`,
  );
  return wrapCommand([`coopcache ${start}`, ...flags], ' \\');
}

/** Shows the command that would write the log, which stays in memory. */
async function generate(title: string, workload: string, options: object): Promise<Trace> {
  const path = `${workload}.log`;
  await write([`${title}\n$ ${commandLine(`generate ${workload} -o ${path}`, options)}\n`]);
  const trace = await (await import('../workload/generate.js')).generateTrace(workload, options);
  trace.input.files[0].path = path;
  return trace;
}

async function demonstrate(store: Store, { db, label, threads, output }: Flags): Promise<void> {
  const [{ advise }, { squidConfigs }, { replay }, { table4 }, { hitRatioCurve }] =
    await Promise.all([
      import('../study/advice/advice.js'),
      import('../study/advice/config.js'),
      import('../run/replay.js'),
      import('../study/table4/table4.js'),
      import('../study/curve/curve.js'),
    ]);
  const [{ renderAdvice }, { renderReplay }, { renderTable4 }, { renderCurve }] = await Promise.all(
    [
      import('../report/terminal/advice.js'),
      import('../report/terminal/replay.js'),
      import('../report/terminal/table4.js'),
      import('../report/terminal/curve.js'),
    ],
  );

  // The report needs these ids: the database may hold other experiments.
  const experiments: number[] = [];
  async function step<T extends Experiment>(
    question: string,
    [command, trace, options]: [string, Trace, object],
    work: (watcher: Watcher) => Promise<T>,
    render: (result: T) => string,
  ): Promise<void> {
    const line = commandLine(`${command} ${trace.input.files[0].path}`, options);
    await write([`\n${question}\n$ ${line}\n\n`]);
    await runAndSave({ db: false }, trace, work, async (result) => {
      await write([render(result)]);
      experiments.push(store.save(trace, result, { label }));
      if (db !== false) say(`Stored as experiment ${experiments.at(-1)} in ${db}.`);
    });
  }

  const web = await generate('1. A synthetic Squid log of web-like traffic', 'web', WEB);
  await step(
    '2. Should three Squids cooperate on that traffic?',
    ['advise', web, ADVISE],
    (watcher) => advise(web, { ...ADVISE, threads, ...watcher }),
    (advice) => renderAdvice(advice, squidConfigs(web, advice), {}),
  );

  const title = "\n3. A synthetic log like Hosanagar and Tan's, for the papers' ideal caches";
  const day = await generate(title, 'ircache', IRCACHE);
  await step(
    '4. Which way of cooperating is fastest, as peers get slower?',
    ['replay', day, REPLAY],
    (watcher) => replay(day, { ...REPLAY, threads, ...watcher }),
    (result) => renderReplay(day, result),
  );
  await step(
    '5. How much should the caches duplicate?',
    ['table4', day, TABLE4],
    (watcher) => table4(day, { ...TABLE4, threads, ...watcher }),
    (result) => renderTable4(day, result),
  );
  await step(
    '6. What would more room buy?',
    ['curve', day, CURVE],
    (watcher) => hitRatioCurve(day, { ...CURVE, ...watcher }),
    (result) => renderCurve(day, result, true),
  );

  const { html } = await htmlReport(store, { experiment: experiments });
  await write([html], output);
  await write([
    `\n7. The same in charts\nOpen the report in a browser: ${printable(resolve(output))}\n`,
    '\nThese figures are for synthetic traffic. Next, on your own log:\n',
    '  coopcache advise /var/log/squid/access.log --peer-rtt 5ms\n',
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
