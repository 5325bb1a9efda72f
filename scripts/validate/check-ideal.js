// On ideal traffic: Squid's own outcomes beside those that a replay of its logs predicts.
import { readTrace, replay } from '../../dist/index.js';
import { renderTable } from '../../dist/report/terminal/table.js';
import { CACHE_SUBNET } from './addresses.js';
import { idealTraffic } from './ideal-traffic.js';
import { record } from './record.js';
import { describeTraffic, flagsOf, share, signed } from './report.js';

const OUTCOMES = { local: 'local', sibling: 'peer', miss: 'origin' };
const TOLERANCE_POINTS = 1;
const COLUMNS = [
  { heading: '', align: 'left', cell: ({ outcome }) => outcome },
  { heading: 'Squid', cell: ({ squid }) => share(squid) },
  { heading: 'Predicted', cell: ({ predicted }) => share(predicted) },
  { heading: 'Gap', cell: ({ gap }) => signed(gap) },
];

/** The options of `replay` that describe the recorded Squids. */
export function modelOf({ storage, sizeMb }) {
  return { assign: 'by-file', policy: 'icp', storage: `squid-${storage}`, size: `${sizeMb}MB` };
}

/** Ratios are percentages, and gaps are points by which the prediction is too high. */
export async function compare(logs, model) {
  const trace = await readTrace(logs, { peer: CACHE_SUBNET });
  const { logged, runs } = await replay(trace, model);
  const { requests } = trace.counts;
  const percent = (count) => (100 * count) / requests;
  const rows = Object.entries(OUTCOMES).map(([outcome, key]) => {
    const [squid, predicted] = [logged.requests[key], runs[0].requests[key]];
    return {
      outcome,
      squid: percent(squid),
      predicted: percent(predicted),
      gap: percent(predicted - squid),
    };
  });
  return {
    requests,
    rows,
    largestGap: Math.max(...rows.map(({ gap }) => Math.abs(gap))),
    everyCacheEvicted: runs[0].caches.every(({ evictions }) => evictions > 0),
  };
}

export async function checkIdeal(program, options, { folder, signal }) {
  const { caches, storage, sizeMb, workload } = options;
  const traffic = idealTraffic({ ...workload, caches });
  const [diskMb, memoryMb] = storage === 'disk' ? [sizeMb, 0] : [0, sizeMb];
  const cluster = program.plain({ caches, diskMb, memoryMb, siblings: caches > 1 });
  console.log(`${cluster.about}.\n${describeTraffic('ideal', traffic.workload)}`);
  const { files, truth } = await record(traffic, cluster, { folder, signal });

  const model = modelOf(options);
  const { requests, rows, largestGap, everyCacheEvicted } = await compare(files.logs, model);
  if (requests !== workload.requests) {
    throw new Error(`${workload.requests} requests were sent, but ${requests} were read.`);
  }
  console.log(`Sent ${truth.timing.rate.toFixed(0)} requests a second.\n`);
  console.log(
    ['coopcache replay', ...files.logs, ...flagsOf({ peer: CACHE_SUBNET, ...model })].join(' '),
  );
  console.log(`\n${renderTable(COLUMNS, rows)}`);
  if (!everyCacheEvicted) console.log('Not every cache filled, so this says little about storage.');
  return [
    { about: 'The largest gap', gap: largestGap, tolerance: TOLERANCE_POINTS, unit: ' points' },
  ];
}
