import { uniformDelay } from '../../src/run/delays.js';
import { replayOf, runner } from '../../src/run/run.js';
import { readTrace } from '../../src/index.js';
import { outcomeRows } from '../../src/replay/outcomes.js';
import { build } from './cases.js';
import { scratchFile } from './files.js';

/** Replays a generated case once. `rows` are those of `--outcomes`. */
export function run(
  example,
  policy,
  {
    delay = uniformDelay(0.2),
    chargeDetours = false,
    storage = 'bytes',
    seed = 1,
    ...variant
  } = {},
) {
  const { trace, layout } = build(example);
  const { evict = ['lru'], ttl = null, maxObject = null, capacities } = example;
  const { results, verdicts } = runner(trace)({
    layout,
    setup: { cacheCount: capacities.length, seed },
    ...replayOf(
      {
        policy,
        evict: evict.join('/'),
        storage,
        maxObjectBytes: maxObject,
        ttlMs: ttl,
        ...variant,
      },
      capacities.length,
      [delay],
    ),
    chargeDetours,
    keepVerdicts: true,
  });
  return { layout, result: results[0], rows: [...outcomeRows(layout.cacheOf, verdicts)] };
}

let logs = 0;

/** A native log of `[seconds, client, object, bytes, milliseconds]`, the last two optional. */
export function logOf(requests) {
  const lines = requests.map(
    ([seconds, client, object, bytes = 100, ms = 100]) =>
      `${(1_700_000_000 + seconds).toFixed(3)} ${ms} 10.0.0.${client} TCP_MISS/200 ${bytes} GET http://o.test/${object} - HIER_DIRECT/192.0.2.1 -\n`,
  );
  return scratchFile(`requests-${logs++}.log`, lines.join(''));
}

export const traceOf = (requests) => readTrace(logOf(requests));
