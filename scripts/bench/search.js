// The default Table 4 and a sweep, as whole processes, on one thread and on two.
import assert from 'node:assert/strict';
import { CACHESIM, cachesimPass } from './cachesim.js';
import { syntheticLog } from './inputs.js';
import { coopcache, median, printTable, timeInTurns, times } from './measure.js';

const WORK = {
  'Default `table4`': ['table4'],
  'A sweep of 500 runs': ['replay', '--size', '1%..25%..1%', '--seeds', '5'],
};

export function benchSearch() {
  const passes = [];
  const results = Object.entries(WORK).map(([name, args]) => {
    const on = (threads) => () => {
      for (let i = 0; CACHESIM && i < 5; i++) passes.push(cachesimPass().seconds);
      return coopcache(...args, syntheticLog(), '--threads', threads, '--json', '--no-db');
    };
    const { one, two } = timeInTurns(3, { one: on('1'), two: on('2') });
    assert.ok(one.result === two.result, `${name} depends on the number of threads.`);
    return { name, one, two };
  });
  printTable(
    'Threads',
    ['Work', 'Seconds on 1', 'Seconds on 2', 'Speed-up'],
    results.map(({ name, one, two }) => [
      name,
      one.seconds.toFixed(1),
      two.seconds.toFixed(1),
      times(one.seconds / two.seconds),
    ]),
  );
  const [{ two }] = results;
  console.log(`\nThe default table4 makes ${JSON.parse(two.result).search.replays} replays.`);
  if (!CACHESIM) return;
  const budget = 4000 * median(passes);
  console.log(
    `4,000 passes of libCacheSim take ${budget.toFixed(1)} s: ` +
      `table4 on 2 threads is ${times(budget / two.seconds)} as fast.`,
  );
}
