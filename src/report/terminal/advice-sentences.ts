// What lies behind a piece of advice, for `--explain`.
import { WORTHWHILE_GAIN } from '../../study/advice/delays.js';
import type { Advice } from '../../study/advice/result.js';
import { formatSize } from '../../support/units.js';
import type { Margin } from '../../support/statistics.js';
import { formatPercent, formatShare, plural, someOf } from '../../support/text.js';
import { describeFlips } from '../flips.js';
import { formatLatency } from './table.js';

const SAME_SHARE = 0.005;

/** As in "4.0% faster than CARP (3.1% to 4.9%)". */
function compared({ mean, low, high, withinNoise }: Margin, rival: string): string {
  if (mean === 0 && low === null) return `exactly as fast as ${rival}`;
  const by = `${formatShare(Math.abs(mean))} ${mean < 0 ? 'slower' : 'faster'} than ${rival}`;
  if (low === null || high === null) return by;
  const [from, to] = (mean < 0 ? [-high, -low] : [low, high]).map(formatShare);
  return `${by} (${from} to ${to}${withinNoise ? ', which is within the noise' : ''})`;
}

function certainty({ seeds, noise, evidence, runs }: Advice): string {
  const varied = noise === 'assignment' ? 'random assignments of the clients' : 'eviction seeds';
  const overSeeds = `95% intervals of paired differences over ${seeds} ${varied}`;
  const day = `${runs[0].sampling ? 'They are widened for the sample. ' : ''}They do not cover another day's traffic.`;
  if (evidence === null) {
    if (seeds > 1) return `The margins are ${overSeeds}. ${day}`;
    if (runs[0].sampling)
      return "The margins are for the sample alone. They do not cover another day's traffic.";
    return noise === 'none'
      ? "Nothing here is random, so there is no interval. To see how sure the figures are, run another day's log."
      : 'One seed cannot say how sure the figures are; --seeds 10 can.';
  }
  const open =
    evidence === 'none'
      ? 'objects that stay fresh for only an hour, though not for objects that cannot be cached'
      : 'a pessimistic and an optimistic reading of cacheability and lifetimes';
  return `The margins ${seeds > 1 ? `start from ${overSeeds}. They ` : ''}allow for the log's length, for the replay's own error, and for ${open}. ${day}`;
}

function trusted({ trust }: Advice): string | false {
  return (
    trust !== null &&
    `The proxy that wrote the log seems to have held about ${formatSize(trust.sizeBytes)}. A replay of it gives ` +
      `${formatPercent(trust.replayedHits)} fresh local hits, where it logged ${formatPercent(trust.loggedHits)}.`
  );
}

/** Nothing where the table's byte hits say the same. */
function bytesSaved({ originBytesSaved: saved, ranking: [first], runs }: Advice): string | false {
  if (saved === null)
    return `${runs[0].sampling ? 'This sample' : 'The log has no sizes, so it'} cannot say how many bytes are saved.`;
  if (Math.abs(saved.overNoCache - (1 - first.originBytes)) < SAME_SHARE) return false;
  const alone =
    first.policy === 'isolated'
      ? ''
      : `, and standing alone ${formatShare(saved.overNoCache - saved.overAlone)}`;
  return (
    'Byte hits are shares of the bytes that were replayed. Of all the bytes that the log shows, ' +
    `${first.title} spares the origins about ${formatShare(saved.overNoCache)}${alone}.`
  );
}

function fairness({ worseOff, seeds }: Advice): string {
  if (worseOff.length === 0) return 'No cache is worse off than alone.';
  const each = worseOff.map(
    ({ cache, seeds: count, worst }) =>
      `cache ${cache} (by ${count > 1 ? 'up to ' : ''}${formatShare(worst)}` +
      `${seeds > 1 ? `, under ${count} of ${plural(seeds, 'seed')}` : ''})`,
  );
  return `Worse off than alone: ${someOf(each, 4)}.`;
}

function storage({ twiceTheStorage: { gain, latencyAlone }, ranking: [first] }: Advice): string {
  const bought =
    gain.mean === 0
      ? 'Twice the storage would buy nothing.'
      : `With twice the storage it would be ${compared(gain, 'now')}.`;
  if (first.policy === 'isolated') return bought;
  return (
    `${bought} Standing alone with twice the storage would ${latencyAlone < first.latency ? 'be' : 'not be'} faster than ` +
    `cooperating at this size (latency ${formatLatency(latencyAlone)}).`
  );
}

function twoExit({ twoExit: tuned, ranking: [first] }: Advice): string {
  if (tuned === null)
    return 'Two-exit LRU was not tried: it is not defined for this store or eviction rule.';
  const { policy, gain } = tuned;
  const more = gain.withinNoise
    ? 'shows no clear gain'
    : gain.mean < WORTHWHILE_GAIN
      ? 'adds little'
      : 'would be faster still';
  return (
    `Tuned two-exit LRU, which cannot be deployed, ${gain.mean > 0 ? more : 'adds nothing'}: ` +
    `${policy} is ${compared(gain, first.title)}.`
  );
}

function assumptions({ chargeDetours, firstIf, ranking, evidence }: Advice): string {
  const otherwise = (condition: string, policy: string): string =>
    policy === ranking[0].policy
      ? ''
      : ` If ${condition}, the answer would be ${ranking.find((each) => each.policy === policy)?.title}.`;
  const queries = ranking.some(({ policy }) => policy === 'icp');
  return (
    `A wasted hop, such as a miss by way of another cache, ${chargeDetours ? 'costs as much as a peer hit' : 'is free'}.` +
    otherwise('it were free', firstIf.detoursFree) +
    (queries
      ? ` The wait for ICP's replies is free.${otherwise('it cost as much as a hop', firstIf.queriesCharged)}`
      : '') +
    (evidence === null ? ' Objects never expire.' : '') +
    ` Cooperation has to gain ${100 * WORTHWHILE_GAIN}% to count.`
  );
}

/** Paragraphs, not yet wrapped. */
export function explanation(advice: Advice): string[] {
  const several = advice.runs[0].cacheCount > 1;
  return [
    certainty(advice),
    trusted(advice),
    several && describeFlips(advice),
    bytesSaved(advice),
    advice.ranking[0].policy !== 'isolated' && fairness(advice),
    storage(advice),
    several && twoExit(advice),
    several && assumptions(advice),
  ].filter((paragraph) => paragraph !== false);
}
