// On web-like traffic: the advice for caches that stand alone, and what each set-up's lines then do
// on live caches.
import { advise, readTrace, squidConfigs } from '../../dist/index.js';
import { renderTable } from '../../dist/report/terminal/table.js';
import { recordAll } from './record-all.js';
import { describeTiming, describeTraffic, largest, share, signed } from './report.js';

const TOLERANCE_POINTS = 2;
/** The share of objects with a query string, which proxies' default rules treat apart. */
const QUERIES = 0.25;
const COLUMNS = [
  { heading: '', align: 'left', cell: ({ policy }) => policy },
  { heading: 'Promised cut', cell: ({ promised }) => share(promised) },
  { heading: 'Real cut', cell: ({ real }) => share(real) },
  { heading: 'Gap', cell: ({ promised, real }) => signed(promised - real) },
  { heading: 'Origin requests', cell: ({ truth }) => String(truth.origin.requests) },
  { heading: 'Mean reply', cell: ({ truth }) => `${truth.timing.meanReplyMs.toFixed(1)} ms` },
];

const cut = (waitMs, aloneMs) => 100 * (1 - waitMs / aloneMs);
const folderOf = (policy) => policy.replace(':', '-');

/** The advice also has runs at other sizes, and with other numbers of caches. */
function promisedWaitMs({ runs }, policy, { caches, store }) {
  const run = runs.find(
    (each) =>
      each.policy === policy &&
      each.cacheCount === caches &&
      each.sizeBytes.every((bytes) => bytes === store.diskMb * 2 ** 20),
  );
  if (run === undefined) throw new Error(`The advice has no run of ${policy} at the given size.`);
  return run.originTimeMs.origin;
}

export async function checkAdvice(program, options, { folder, signal }) {
  const { caches, store, workload } = options;
  const traffic = { ...workload, queries: QUERIES };
  const record = (clusters) => recordAll(program, traffic, clusters, { folder, signal });
  console.log(describeTraffic('web-like', workload));
  const { before } = await record({ before: { plain: { ...store, caches } } });
  console.log(`Recorded ${before.truth.about}.\nThe same requests now go through each set-up.`);

  const trace = await readTrace(before.files.logs);
  const advice = await advise(trace, {
    ...program.modelOf(store),
    assign: 'by-file',
    peerRtt: '1ms',
    signal,
  });
  const hosts = Array.from({ length: caches }, (_, cache) => `host${cache + 1}.invalid`);
  const clusters = program.setups.map((policy) => {
    const configs = squidConfigs(trace, { ...advice, winner: policy }, hosts);
    return [folderOf(policy), { advised: { policy, hosts, configs } }];
  });
  const after = await record(Object.fromEntries(clusters));
  console.log(describeTiming([before, ...Object.values(after)]));

  const promisedAloneMs = promisedWaitMs(advice, 'isolated', options);
  const rows = program.setups.map((policy) => {
    const { truth } = after[folderOf(policy)];
    return {
      policy,
      truth,
      promised: cut(promisedWaitMs(advice, policy, options), promisedAloneMs),
      // Against the caches that were logged, so that the lines for `isolated` are checked too.
      real: cut(truth.origin.waitMs, before.truth.origin.waitMs),
    };
  });
  console.log(`\nCuts in waiting for the origin:\n\n${renderTable(COLUMNS, rows)}`);

  const advised = rows.find(({ policy }) => policy === advice.winner);
  if (advised === undefined)
    throw new Error(`The advice is ${advice.winner}, which was not deployed.`);
  return [
    { about: 'The largest gap', gap: largest(rows.map(({ promised, real }) => promised - real)) },
    {
      about: `The advised set-up, ${advised.policy}, behind the best`,
      gap: Math.max(...rows.map(({ real }) => real)) - advised.real,
    },
  ].map((gap) => ({ ...gap, tolerance: TOLERANCE_POINTS, unit: ' points' }));
}
