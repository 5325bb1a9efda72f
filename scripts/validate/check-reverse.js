// On web-like traffic: the share of requests that `advise` says will reach the origin under each
// set-up of nginx or Varnish, and the share that does when its configuration is deployed.
import { advise, readTrace } from '../../dist/index.js';
import { renderTable } from '../../dist/report/terminal/table.js';
import { recordAdvised, recordBefore } from './record-advice.js';
import { describeTiming, largest, share, signed } from './report.js';

const TOLERANCE_POINTS = 2;
const COLUMNS = [
  { heading: '', align: 'left', cell: ({ title }) => title },
  { heading: 'Promised', cell: ({ promised }) => share(promised) },
  { heading: 'Real', cell: ({ real }) => share(real) },
  { heading: 'Gap', cell: ({ promised, real }) => signed(promised - real) },
  { heading: 'Sent again', cell: ({ truth }) => String(truth.sentAgain) },
];

export async function checkReverse(program, { caches, store, workload }, context) {
  const sizeMb = store.diskMb;
  const before = await recordBefore(program, workload, { caches, sizeMb }, context);
  const trace = await readTrace(before.files.logs);
  const advice = await advise(trace, { caches, size: `${sizeMb}MB`, signal: context.signal });
  if (advice.proxy !== program.name || advice.evidence !== 'headers') {
    throw new Error(`The log was read as one of ${advice.proxy}, with ${advice.evidence}.`);
  }
  const policies = advice.ranking.map(({ policy }) => policy);
  const after = await recordAdvised(program, workload, { trace, advice, policies }, context);
  console.log(describeTiming([before, ...after]));

  const rows = advice.ranking.map(({ title, atOrigins }, place) => {
    const { truth } = after[place];
    return {
      title,
      truth,
      promised: (100 * atOrigins.requests) / trace.counts.requests,
      real: (100 * truth.origin.requests) / workload.requests,
    };
  });
  console.log(`\nRequests that reach the origin:\n\n${renderTable(COLUMNS, rows)}`);
  const gap = largest(rows.map(({ promised, real }) => promised - real));
  return [{ about: 'The largest gap', gap, tolerance: TOLERANCE_POINTS, unit: ' points' }];
}
