// Small synthetic logs whose best set-up follows from how they are built. An object is 100 bytes
// and takes 100 ms.
import { generateLog } from '../../../src/index.js';
import { logOf } from '../../helpers/run.js';

const times = (count: number) => Array.from({ length: count }, (_, i) => i);
const everyMinute = (requests) => logOf(requests.map((request, i) => [60 * i, ...request]));

/** Room for 20 objects in each of four caches. */
export const SIZE = '2000';

/**
 * One client loops over 40 objects. Siblings fill only from their own clients, so under them its
 * one cache always misses. CARP alone spreads the loop over all four.
 */
export const oneClientLog = () => everyMinute(times(800).map((i) => [1, i % 40]));

/** The same, but for the last request. A log of one client gets no advice. */
export const carpLog = () => everyMinute(times(800).map((i) => [i < 799 ? 1 : 2, i % 40]));

/**
 * Every client reads each new object five times, at once. ICP fetches it once and then has it
 * locally; proxy-only and CARP pay a hop each time, and a digest comes too late.
 */
export const icpLog = () =>
  everyMinute(times(40 * 60).map((i) => [1 + (i % 12), Math.floor(i / 60)]));

/** No two clients share an object, and each repeats its own at once. */
export const privateLog = () =>
  everyMinute(times(600).map((i) => [1 + (Math.floor(i / 3) % 12), Math.floor(i / 3)]));

export const tunnelLines = (count: number, bytes: number) =>
  `1700200000.000 900 10.0.0.1 TCP_TUNNEL/200 ${bytes} CONNECT o.test:443 - HIER_DIRECT/192.0.2.1 -\n`.repeat(
    count,
  );

export const ircacheText = () => [...generateLog('ircache', { requests: 3000, seed: 1 })].join('');
