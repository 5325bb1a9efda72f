// Whole commands against libCacheSim and awk. Each row's programs take turns, and must agree.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { CACHESIM, cachesim, cachesimPass } from './cachesim.js';
import { FORMS, writeAs } from './forms.js';
import { folder, oracleGeneralTrace, syntheticLog } from './inputs.js';
import { command, coopcache, inTurns, median, printTable, times } from './measure.js';

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const SIX_SIZES = '16MB,64MB,256MB,1GB,2GB,4GB';
const AWK = '{u[$7]++;c[$3]++}END{print length(u)}';
const QUIET = ['--json', '--no-db'];

const seconds = (run) => `${run.seconds.toFixed(1)} s`;
const cost = (run) => `${seconds(run)}, ${run.megabytes.toFixed(0)} MB`;

async function sixSizes(rule) {
  const path = await oracleGeneralTrace(5e6);
  const flags = ['--caches', '1', '--policy', 'isolated', '--evict', rule, '--size', SIX_SIZES];
  const [own, peer] = await inTurns(
    ROUNDS,
    () => coopcache('replay', path, ...flags, '--threads', '2', ...QUIET),
    () => cachesim(path, rule, SIX_SIZES, '--num-thread', '2'),
  );
  const missRatios = JSON.parse(own.output).runs.map(({ latency }) => latency.toFixed(4));
  assert.deepEqual(missRatios, peer.missRatios, `libCacheSim disagrees on ${rule}.`);
  return [
    `\`replay\`, six sizes of \`${rule}\``,
    cost(own),
    `libCacheSim: ${cost(peer)}`,
    `${times(peer.seconds / own.seconds)} its speed, in ${times(own.megabytes / peer.megabytes)} its memory`,
  ];
}

/** The difference between two commands, of which one has forty ICP replays more. */
async function icpPass() {
  const log = await syntheticLog();
  const under = (policy) => () =>
    coopcache(
      'replay',
      log,
      '--policy',
      policy,
      '--size',
      '81MB..120MB',
      '--threads',
      '1',
      ...QUIET,
    );
  const [both, alone, peer] = await inTurns(
    2 * ROUNDS,
    under('isolated,icp'),
    under('isolated'),
    cachesimPass,
  );
  const own = (both.seconds - alone.seconds) / 40;
  const ms = (time) => `${(1000 * time).toFixed(0)} ms`;
  return [
    'Each further ICP replay on 4 caches',
    ms(own),
    `libCacheSim's pass: ${ms(peer.seconds)}`,
    `${times(peer.seconds / own)} its speed`,
  ];
}

async function table4() {
  const passes = async () => (await inTurns(9, cachesimPass))[0].seconds;
  const before = await passes();
  const own = await coopcache('table4', await syntheticLog(), '--threads', '2', ...QUIET);
  const pass = median([before, await passes()]);
  return [
    'The default `table4`',
    cost(own),
    `libCacheSim's pass: ${(1000 * pass).toFixed(0)} ms`,
    `${(own.seconds / pass).toFixed(0)} passes`,
  ];
}

async function againstAwk() {
  const log = await syntheticLog(1e6);
  const work = { '`inspect`, native': ['inspect', log, '--json'] };
  for (const [i, [name, form]] of Object.entries(FORMS).entries()) {
    await writeAs(form, log, join(folder, `form-${i}`));
    work[`\`inspect\`, ${name}`] = [
      'inspect',
      join(folder, `form-${i}`),
      ...(form.flags ?? []),
      '--json',
    ];
  }
  work['`advise --size 1GB`'] = ['advise', log, '--size', '1GB', '--threads', '2', ...QUIET];
  const programs = Object.values(work).map((args) => () => coopcache(...args));
  const [awk, ...runs] = await inTurns(ROUNDS, () => command('awk', [AWK, log]), ...programs);
  return Object.keys(work).map((name, i) => {
    assert.equal(
      JSON.parse(runs[i].output).trace.objects,
      Number(awk.output),
      `${name} counts other URLs than awk.`,
    );
    return [
      name,
      cost(runs[i]),
      `awk: ${seconds(awk)}`,
      `${(runs[i].seconds / awk.seconds).toFixed(1)} passes`,
    ];
  });
}

export async function benchCommands() {
  const rows = [];
  if (CACHESIM) {
    for (const rule of ['lru', 'fifo', 'sieve', 's3fifo']) rows.push(await sixSizes(rule));
    rows.push(await icpPass(), await table4());
  } else console.log('CACHESIM is not set, so the rows against libCacheSim are left out.');
  printTable(
    'Whole commands',
    ['Command', 'It takes', 'Its peer takes', 'Ratio'],
    [...rows, ...(await againstAwk())],
  );
}
