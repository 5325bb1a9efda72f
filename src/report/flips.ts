// The delays at which a piece of advice changes.
import type { Advice } from '../study/advice/result.js';

/** No network is so near that a range below this matters: a share of the origin's time, or milliseconds. */
const NEGLIGIBLE = { share: 0.005, ms: 0.05 };

type Flipping = Pick<Advice, 'byDelay' | 'delay' | 'peerRttMs' | 'ranking'>;

const leastIn = ({ delay }: Flipping): number =>
  delay === null ? NEGLIGIBLE.ms : NEGLIGIBLE.share;

/** The ranges of delay that are wide enough to matter. */
export function notableRanges(advice: Flipping): Advice['byDelay'] {
  const least = leastIn(advice);
  return advice.byDelay.filter(
    ({ policy, from, to }) =>
      to === null || to - from >= least || (policy === advice.ranking[0].policy && to >= least),
  );
}

export function describeFlips(advice: Flipping): string {
  const { delay, peerRttMs, ranking } = advice;
  const given = delay ?? peerRttMs ?? 0;
  const least = leastIn(advice);
  const format = (value: number): string =>
    delay === null ? `${Number(value.toPrecision(3))} ms` : `D=${Number(value.toPrecision(2))}`;
  const ranges = notableRanges(advice);
  if (ranges.length === 1 && ranges[0].policy === ranking[0].policy) {
    return `The answer is the same at any likely ${delay === null ? 'round trip between caches' : 'delay D'}.`;
  }
  const words = ranges.map(({ policy, from, to }, i) => {
    const title = ranking.find((each) => each.policy === policy)?.title;
    return i === ranges.length - 1 || to === null
      ? `${title} above ${format(Math.max(from, least))}`
      : `${title} up to ${format(to)}`;
  });
  return `The answer flips with the delay between caches, taken here as ${format(given)}: ${words.join(', then ')}.`;
}
