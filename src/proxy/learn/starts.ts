// When each request began. The usual logs of nginx and Varnish give only whole seconds, which is
// too coarse to tell which requests overlapped. But a line is written when its request ends, so the
// lines of one second are taken to have ended at even steps through it.
import type { Exchanges } from '../../trace/exchanges.js';
import type { Trace } from '../../trace/trace.js';

const SECOND_MS = 1000;

/** By request: how long after its timestamp's second began the logged moment really was. */
function fractionsMs(
  { timeMs, source, input }: Trace,
  { timeIs, elapsedMs }: Exchanges,
): Float64Array {
  const earliestEndMs = (i: number): number => timeMs[i] + (timeIs === 'start' ? elapsedMs[i] : 0);
  const fractions = new Float64Array(timeMs.length);
  // By file: the latest second in which a request must have ended, and the lines since it began.
  const latestMs = input.files.map(() => -Infinity);
  const lines = input.files.map((): number[] => []);
  const spread = (file: number): void => {
    lines[file].forEach((i, k, { length }) => {
      const endMs = latestMs[file] + Math.floor((SECOND_MS * (k + 0.5)) / length);
      fractions[i] = Math.max(0, Math.min(SECOND_MS - 1, endMs - earliestEndMs(i)));
    });
    lines[file] = [];
  };
  for (let i = 0; i < timeMs.length; i++) {
    const secondMs = SECOND_MS * Math.floor(earliestEndMs(i) / SECOND_MS);
    if (secondMs > latestMs[source[i]]) {
      spread(source[i]);
      latestMs[source[i]] = secondMs;
    }
    lines[source[i]].push(i);
  }
  input.files.forEach((_, file) => spread(file));
  return fractions;
}

export function startsOf(trace: Trace, exchanges: Exchanges): Float64Array {
  const { timeMs } = trace;
  const { timeIs, elapsedMs, writer } = exchanges;
  const starts = timeMs.slice();
  for (let i = 0; timeIs === 'end' && i < starts.length; i++) starts[i] -= elapsedMs[i];
  const isCoarse =
    (writer === 'nginx' || writer === 'varnish') && timeMs.every((time) => time % SECOND_MS === 0);
  return isCoarse ? fractionsMs(trace, exchanges).map((ms, i) => starts[i] + ms) : starts;
}
