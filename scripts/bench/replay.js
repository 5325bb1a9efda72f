// The kernel and the general loop against libCacheSim, each in a process of its own.
import assert from 'node:assert/strict';
import { CACHESIM, cachesimPass, ONE_CACHE_BYTES } from './cachesim.js';
import { FULL_SIZE, traceFile } from './inputs.js';
import { median, millions, printTable, timeInTurns, script, times } from './measure.js';

const levels = [20, 40, 60, 80];
const BASELINE = 'libCacheSim, LRU, one cache';
const WORK = {
  'Kernel, 4 caches, in a search': { kernel: 'search', levels },
  'Kernel, 4 caches, every L new': { kernel: 'fresh', levels },
  'Loop, one LRU cache': { policy: 'isolated', caches: 1, size: ONE_CACHE_BYTES },
  'Loop, ICP, 4 caches': { policy: 'icp' },
  'Loop, two-exit, 4 caches': { policy: `two-exit:dup=${levels.map((l) => l / 100).join('/')}` },
};

function baselinePasses() {
  const passes = Array.from({ length: 9 }, cachesimPass);
  return { seconds: median(passes.map(({ seconds }) => seconds)), result: passes[0].result };
}

export function benchReplay() {
  const programs = Object.entries(WORK).map(([name, work]) => [
    name,
    () => JSON.parse(script('passes.js', traceFile(), JSON.stringify(work)).result),
  ]);
  const runs = timeInTurns(5, {
    ...(CACHESIM && { [BASELINE]: baselinePasses }),
    ...Object.fromEntries(programs),
  });

  const [search, fresh, lru, , twoExit] = Object.keys(WORK).map((name) => runs[name].result);
  for (const { sums } of [search, fresh])
    assert.deepEqual(sums, twoExit.sums, 'The kernel and the loop disagree.');
  const baseline = runs[BASELINE];
  if (baseline !== undefined) {
    // libCacheSim prints its miss ratio to four places.
    const missRatio = Number((lru.misses / FULL_SIZE).toFixed(4));
    assert.deepEqual(baseline.result, { requests: FULL_SIZE, missRatio }, 'libCacheSim disagrees.');
  }
  printTable(
    'Replay',
    ['Work', 'ms a pass', 'Million requests a second', "Speed over libCacheSim's"],
    Object.entries(runs).map(([name, { seconds }]) => [
      name,
      (1000 * seconds).toFixed(1),
      millions(FULL_SIZE, seconds),
      baseline ? times(baseline.seconds / seconds) : '-',
    ]),
  );
}
