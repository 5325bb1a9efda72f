// Advice in plain sentences.
import type { Advice, Ranked } from '../../study/advice/advice.js';
import { WORTHWHILE_GAIN } from '../../study/advice/delays.js';
import type { Margin } from '../../support/statistics.js';
import { formatPercent, formatShare, plural, someOf } from '../../support/text.js';
import { formatLatency } from './table.js';

const NAMES: Record<string, string> = {
  isolated: 'standing alone',
  icp: 'ICP',
  'icp:proxy-only': 'ICP with proxy-only',
  digest: 'cache digests',
  carp: 'CARP',
};

function formatDelay({ delay }: Advice, value: number): string {
  const rounded = Number(value.toPrecision(3));
  return delay === null ? `${rounded}ms` : `D=${rounded}`;
}

/** As in "4.0% faster than CARP (3.1% to 4.9%)". */
function compared({ mean, low, high, withinNoise }: Margin, rival: string): string {
  if (mean === 0 && low === null) return `exactly as fast as ${rival}`;
  const by = `${formatShare(Math.abs(mean))} ${mean < 0 ? 'slower' : 'faster'} than ${rival}`;
  if (low === null || high === null) return by;
  const [from, to] = (mean < 0 ? [-high, -low] : [low, high]).map(formatShare);
  return `${by} (${from} to ${to}${withinNoise ? ', which is within the noise' : ''})`;
}

const leadOver = ({ behind, policy }: Ranked): string =>
  behind === null ? '' : compared(behind, NAMES[policy]);

function decision({ ranking, traffic }: Advice): string {
  const { requests } = traffic.replayed;
  const subject =
    requests < 0.9 ? `For the ${formatPercent(requests)} of requests that can be cached, it` : 'It';
  const [first, second, ...rest] = ranking;
  const alone = rest.find(({ policy }) => policy === 'isolated');
  const close = ranking.filter(({ behind }) => behind?.withinNoise || behind?.mean === 0);
  return (
    `Deploy ${NAMES[first.policy]}. ${subject} is ${alone ? `${leadOver(alone)}, and ` : ''}` +
    `${leadOver(second)}.` +
    (close.length > 0
      ? ` These replays cannot tell it from ${close.map(({ policy }) => NAMES[policy]).join(' or ')}, ` +
        'so take whichever is easier to run.'
      : '')
  );
}

function noGain({ ranking: [, best], runs }: Advice): string {
  if (runs[0].cacheCount === 1) return 'One cache has none to cooperate with. Try --caches 2.';
  const lead = `Standing alone is ${leadOver(best)}, the best way to cooperate.`;
  return (best.behind?.mean ?? 0) >= 0
    ? `Cooperation gains nothing here: leave the caches alone. ${lead}`
    : `Cooperation gains next to nothing here: leave the caches alone. ${lead} ` +
        `A gain below ${100 * WORTHWHILE_GAIN}% is not worth running peers for.`;
}

function tunnels({ traffic, ranking, originBytesSaved }: Advice): string {
  const { requests, bytes } = traffic.tunnels;
  const [{ policy }] = ranking;
  const saved =
    originBytesSaved === null
      ? ''
      : `, but it spares the origins only ${formatShare(Math.max(0, originBytesSaved.overAlone))} ` +
        "more of the log's bytes than standing alone";
  return (
    `This log is nearly all tunnels: ${formatPercent(requests)} of its requests` +
    `${bytes === null ? '' : ` and ${formatPercent(bytes)} of its bytes`} are CONNECT, which no ` +
    'cache can see into. Leave the caches alone. On the ' +
    `${formatPercent(traffic.replayed.requests)} of requests that can be cached, ` +
    (policy === 'isolated' ? 'cooperation gains nothing.' : `${NAMES[policy]} does best${saved}.`)
  );
}

function certainty({ seeds, noise }: Advice): string {
  if (noise === 'none') {
    return (
      'Nothing here is random, so there is no interval: the figures hold for this log and this ' +
      "assignment. To see how sure they are, run another day's log."
    );
  }
  if (seeds === 1) return 'One seed cannot say how sure that is; --seeds 10 can.';
  const varied = noise === 'assignment' ? 'random assignments of the clients' : 'eviction seeds';
  return (
    `Ranges are 95% intervals of paired differences over ${seeds} ${varied}; ` +
    "they do not cover another day's traffic."
  );
}

function flips(advice: Advice): string {
  const { byDelay, delay, peerRttMs, ranking } = advice;
  const given = delay ?? peerRttMs ?? 0;
  if (byDelay.length === 1 && byDelay[0].policy === ranking[0].policy) {
    return `The answer is the same at any ${delay === null ? 'peer delay' : 'D from 0 to 1'}.`;
  }
  const ranges = byDelay.map(({ policy, from, to }, i) =>
    i === byDelay.length - 1 || to === null
      ? `${NAMES[policy]} above ${formatDelay(advice, from)}`
      : `${NAMES[policy]} up to ${formatDelay(advice, to)}`,
  );
  return (
    `The answer flips with the peer delay, taken here as ${formatDelay(advice, given)}: ` +
    `${ranges.join(', then ')}.` +
    (byDelay.some(({ policy }) => policy === 'isolated')
      ? ` Cooperation has to gain ${100 * WORTHWHILE_GAIN}% to count.`
      : '')
  );
}

function bytesSaved({ originBytesSaved: saved, verdict }: Advice): string {
  if (saved === null) return 'The log has no sizes, so it cannot say how many bytes are saved.';
  const total = `about ${formatShare(saved.overNoCache)} of all the log's bytes`;
  if (verdict !== 'cooperate') return `Standing alone spares the origins ${total}.`;
  const alone = formatShare(saved.overNoCache - saved.overAlone);
  return `It spares the origins ${total}, against ${alone} standing alone.`;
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
  if (tuned === null) return 'Two-exit LRU was not tried: it needs lru, and no squid-memory.';
  const { policy, gain } = tuned;
  const more = gain.withinNoise ? 'shows no clear gain' : 'could add to that';
  return (
    `Tuned two-exit LRU, which Squid lacks, ${gain.mean > 0 ? more : 'adds nothing'}: ` +
    `${policy} is ${compared(gain, NAMES[first.policy])}.`
  );
}

function assumptions({ chargeDetours, firstIf, ranking: [first] }: Advice): string {
  const otherwise = (condition: string, policy: string): string =>
    policy === first.policy ? '' : ` If ${condition}, the answer would be ${NAMES[policy]}.`;
  const changes =
    otherwise('wasted hops were free', firstIf.detoursFree) +
    otherwise('that wait cost as much as a hop', firstIf.queriesCharged);
  return (
    "Assumed: a wasted hop (CARP's miss by way of the home, a digest's false hit) " +
    `${chargeDetours ? 'costs as much as a peer hit' : 'is free'}, the wait for ICP's replies is ` +
    `free, and objects never expire.${changes}`
  );
}

/** Paragraphs, not yet wrapped. The first has the decision. */
export function adviceParagraphs(advice: Advice): string[] {
  if (advice.verdict === 'tunnels') return [tunnels(advice)];
  const cooperate = advice.verdict === 'cooperate';
  if (advice.runs[0].cacheCount === 1) {
    return [noGain(advice), `${bytesSaved(advice)} ${storage(advice)}`];
  }
  return [
    `${cooperate ? decision(advice) : noGain(advice)} ${certainty(advice)}`,
    flips(advice),
    cooperate ? `${bytesSaved(advice)} ${fairness(advice)}` : bytesSaved(advice),
    storage(advice),
    twoExit(advice),
    assumptions(advice),
  ];
}
