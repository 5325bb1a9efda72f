// What the checks print alike.
import { formatDuration } from '../../dist/support/units.js';

/** Lifetimes are whole seconds, so a request that is later than this meets other copies. */
const STALL_MS = 1000;

export const share = (percent) => `${percent.toFixed(2)}%`;
export const signed = (gap) => `${gap > 0 ? '+' : ''}${gap.toFixed(2)}`;
export const largest = (gaps) => Math.max(...gaps.map(Math.abs));

/** Options as the words of a command. */
export const flagsOf = (options) =>
  Object.entries(options).flatMap(([flag, value]) => [`--${flag}`, String(value)]);

export function describeTraffic(kind, { requests, objects, seed, rate }) {
  return (
    `${requests} synthetic requests (${kind} traffic) for ${objects} objects, seed ${seed}. ` +
    `Sending them takes about ${formatDuration(requests / rate)}.`
  );
}

export function describeTiming(recordings) {
  const worst = (key) => Math.max(...recordings.map(({ truth }) => truth.timing[key]));
  return (
    `No request began more than ${worst('mostLateMs')} ms late, and the slowest reply took ` +
    `${formatDuration(worst('slowestReplyMs') / 1000)}.` +
    (worst('mostLateMs') > STALL_MS ? '\nThe machine stalled, which widens the gaps.' : '')
  );
}
