// On web-like traffic: the advice for caches that stand alone, and what each set-up's lines then do
// on live caches.
import { advise, readTrace } from '../../dist/index.js';
import { renderTable } from '../../dist/report/terminal/table.js';
import { recordAdvised, recordBefore } from './record-advice.js';
import { describeTiming, largest, share, signed } from './report.js';

const TOLERANCE_POINTS = 2;
const COLUMNS = [
  { heading: '', align: 'left', cell: ({ policy }) => policy },
  { heading: 'Promised cut', cell: ({ promised }) => share(promised) },
  { heading: 'Real cut', cell: ({ real }) => share(real) },
  { heading: 'Gap', cell: ({ promised, real }) => signed(promised - real) },
  { heading: 'Origin requests', cell: ({ truth }) => String(truth.origin.requests) },
  { heading: 'Mean reply', cell: ({ truth }) => `${truth.timing.meanReplyMs.toFixed(1)} ms` },
];

const cut = (waitMs, aloneMs) => 100 * (1 - waitMs / aloneMs);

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

export async function checkAdvice(program, options, context) {
  const { caches, store, workload } = options;
  const before = await recordBefore(program, workload, { ...store, caches }, context);

  const trace = await readTrace(before.files.logs);
  const advice = await advise(trace, {
    ...program.modelOf(store),
    assign: 'by-file',
    peerRtt: '1ms',
    signal: context.signal,
  });
  const policies = program.setups;
  const after = await recordAdvised(program, workload, { trace, advice, policies }, context);
  console.log(describeTiming([before, ...after]));

  const promisedAloneMs = promisedWaitMs(advice, 'isolated', options);
  const rows = policies.map((policy, place) => {
    const { truth } = after[place];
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
