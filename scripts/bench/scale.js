// Time and peak memory as the log, the threads and the caches grow.
import { rmSync } from 'node:fs';
import { syntheticLog } from './inputs.js';
import { printTable, script, times } from './measure.js';

const ICP = { policy: 'icp', threads: 1 };
const SWEEP = { policy: 'icp', size: '2%,3%,4%,5%' };
const CASES = [
  [1e6, { 'ICP, 4 caches': ICP }],
  [
    1e7,
    {
      'ICP, 4 caches': ICP,
      'ICP, 1,000 caches of 0.02%': { ...ICP, caches: 1000, size: '0.02%' },
      'Four sizes, 1 thread': { ...SWEEP, threads: 1 },
      'Four sizes, 2 threads': { ...SWEEP, threads: 2 },
    },
  ],
  [5e7, { 'ICP, 4 caches': ICP }],
];

function measure(log, options) {
  const { seconds, result } = script('peak-memory.js', log, JSON.stringify(options));
  return { seconds, ...JSON.parse(result) };
}

export function benchScale() {
  const megabytes = (bytes) => (bytes / 2 ** 20).toFixed(0);
  const rows = CASES.flatMap(([requests, runs]) => {
    const log = syntheticLog(requests);
    const measured = Object.entries(runs).map(([name, options]) => {
      const runtime = measure(syntheticLog(1000), options).peakBytes;
      const { seconds, objects, urlBytes, peakBytes } = measure(log, options);
      const budget = 40 * requests + urlBytes + 64 * objects;
      return [
        requests.toLocaleString('en'),
        objects.toLocaleString('en'),
        name,
        seconds.toFixed(1),
        ((1e9 * seconds) / requests).toFixed(0),
        megabytes(peakBytes - runtime),
        times((peakBytes - runtime) / budget),
      ];
    });
    rmSync(log);
    return measured;
  });
  printTable(
    'Scale',
    ['Requests', 'URLs', 'Replay', 'Seconds', 'ns a request', 'Peak MB', 'Of the budget'],
    rows,
  );
}
