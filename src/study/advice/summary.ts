// The advice in a few sentences, which the terminal, the JSON, the database and the report all show.
import { proxyNamed } from '../../proxy/registry.js';
import { reachOf } from '../../run/sampling.js';
import { clausesOf, PROXY_SETTINGS } from '../../run/settings/record.js';
import { distinct, indices, leastBy, meanOf } from '../../support/collections.js';
import { formatCount, formatPercent, formatShare, plural } from '../../support/text.js';
import { formatBytes, formatSize } from '../../support/units.js';
import type { Trace } from '../../trace/trace.js';
import { ENOUGH } from '../enough.js';
import { WORTHWHILE_GAIN } from './delays.js';
import { isGrowing } from './doubts.js';
import { sampledHitsReach } from './margins.js';
import { advisedRuns, type AdviceFigures as Figures, isAnswered, type Ranked } from './result.js';
import { unfilledBytes } from './sizing.js';

/** A smaller saving at the origins is not worth a sentence. */
export const NOTABLE_SAVING = 0.05;
const MOST_SIZES_NAMED = 4;

const aloneIn = ({ ranking }: Figures): Ranked =>
  ranking.find(({ policy }) => policy === 'isolated') as Ranked;
const cut = (after: number, before: number): number => (before > 0 ? 1 - after / before : 0);
const fewer = (share: number): string =>
  `${formatShare(Math.abs(share))} ${share < 0 ? 'more' : 'fewer'}`;
const faster = (share: number): string =>
  `${formatShare(Math.abs(share))} ${share < 0 ? 'slower' : 'faster'}`;
const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);

export const formatMs = (ms: number): string => `${ms < 10 ? ms.toFixed(1) : formatCount(ms)} ms`;

function sizes(trace: Trace, { runs: [run], sizing }: Figures): string {
  if (distinct(run.sizeBytes).length === 1)
    return `${formatSize(sizing.recommendedBytes)}${run.cacheCount > 1 ? ' each' : ''}`;
  if (run.cacheCount > MOST_SIZES_NAMED)
    return `${formatSize(sizing.recommendedBytes * run.cacheCount)} in all`;
  const each = run.sizeBytes.map((bytes) => formatSize(bytes / trace.input.rules.sample));
  return new Intl.ListFormat('en-GB').format(each);
}

/** The sizes, and a word of warning if they are far above what the log can fill. */
function sizesAndUse(trace: Trace, figures: Figures): string {
  const runs = advisedRuns(figures);
  const { cacheCount } = runs[0];
  const unfilled = indices(cacheCount).flatMap((cache) => unfilledBytes(trace, runs, cache) ?? []);
  const use =
    unfilled.length === cacheCount
      ? `This log fills at most ${formatBytes(Math.max(...unfilled))}.`
      : `This log leaves ${unfilled.length} of them mostly empty.`;
  return `${sizes(trace, figures)}.${unfilled.length > 0 ? ` ${use}` : ''}`;
}

function waitFalls(after: Pick<Ranked, 'latency' | 'meanMs'>, latencyBefore: number): string {
  const share = formatShare(cut(after.latency, latencyBefore));
  if (after.meanMs === null || after.latency === 0) return `the mean wait falls by ${share}`;
  const before = (after.meanMs / after.latency) * latencyBefore;
  return `the mean wait falls from ${formatMs(before)} to ${formatMs(after.meanMs)} (${share})`;
}

const withoutTimes = ({ meanMs }: Ranked): string =>
  meanMs === null ? ' No times are logged.' : '';

function oneCache({ oneCache: { sizeBytes, gain } }: Figures): string {
  const subject = `One cache of ${formatSize(sizeBytes)}`;
  return gain.mean >= WORTHWHILE_GAIN
    ? `${subject} would be ${faster(gain.mean)} than that, if one machine can carry the load.`
    : `${subject} would be no faster than that.`;
}

function howSure(figures: Figures): string {
  const { ranking, evidence } = figures;
  const { low = null, high = null } = aloneIn(figures).behind ?? {};
  if (low === null || high === null)
    return 'These are ideal caches, and one replay gives no margin. A real proxy may gain much less.';
  const range = `${formatShare(Math.abs(low))}${low < 0 ? ' longer' : ''} to ${formatShare(high)} shorter`;
  const sure =
    evidence === 'none'
      ? `Expect waits ${range}, if all can be cached. The log does not show that.`
      : evidence === null
        ? `For ideal caches, waits are ${range}. A real proxy may gain much less.`
        : `The gain is ${low > 0 ? 'clear' : 'uncertain'}: expect waits ${range}.`;
  // Where nothing is known, the margins are too wide to say that two set-ups are close.
  if (evidence === 'none') return sure;
  const close = ranking
    .filter(
      ({ policy, withheld, behind }) => policy !== 'isolated' && !withheld && behind?.withinNoise,
    )
    .map(({ title }) => title);
  return close.length > 0 ? `${sure} ${capitalised(close.join(' or '))} may do as well.` : sure;
}

/** A shield takes its room from every cache, and all of it is on the first host. */
function shieldSizes({ input }: Trace, figures: Figures): string[] {
  const [{ caches, policyName }] = advisedRuns(figures);
  if (policyName !== 'tree') return [];
  const [first, ...others] = caches.map(({ capacityBytes }) =>
    formatSize(capacityBytes / input.rules.sample),
  );
  const rest = distinct(others).length === 1 ? `, and each other host ${others[0]}` : '';
  return [`The shield takes half of each, so the first host needs ${first}${rest}.`];
}

/** Says so if the answer rests on the default cost of a hop, which is far above that in most networks. */
function guessedHop({ byDelay, ranking, winner, delay }: Figures): string[] {
  const { meanMs, latency } = ranking[0];
  if (delay === null || !meanMs) return [];
  const nearby = byDelay.findLast(({ from }) => from <= delay / 10)?.policy;
  const title = ranking.find(({ policy }) => policy === nearby && policy !== winner)?.title;
  if (title === undefined) return [];
  return [
    `This assumes that a hop between caches takes about ${formatMs((delay * meanMs) / latency)}. At a tenth of that, the answer is ${title}, so give --peer-rtt.`,
  ];
}

function cooperate(trace: Trace, figures: Figures): string[] {
  const {
    ranking: [first],
    runs: [run],
    originBytesSaved,
  } = figures;
  const alone = aloneIn(figures);
  const [now, before] = [first.atOrigins, alone.atOrigins];
  // A few large objects decide a sample's bytes, so its totals can be off by half.
  const amounts =
    trace.input.rules.sample < 1
      ? ''
      : ` (${formatBytes(now.bytes)} instead of ${formatBytes(before.bytes)})`;
  const bytes = ` and send ${fewer(cut(now.bytes, before.bytes))} bytes${amounts}`;
  const setup = `${first.title}, on ${plural(run.cacheCount, 'cache')} of ${sizesAndUse(trace, figures)}`;
  const mayNotGain = (alone.behind?.low ?? 1) <= 0;
  return [
    mayNotGain ? `Try ${setup} It may gain nothing, so measure it.` : `Deploy ${setup}`,
    ...shieldSizes(trace, figures),
    `Against caches that stand alone, ${waitFalls(first, alone.latency)}.${withoutTimes(first)}`,
    `Origins get ${fewer(cut(now.requests, before.requests))} requests${originBytesSaved ? bytes : ''}.`,
    howSure(figures),
    oneCache(figures),
  ];
}

function hitsAreSure({ hitRange, evidence }: Figures): string {
  if (hitRange === null) return 'These are ideal caches. A real proxy may hit much less.';
  const range = `${formatPercent(hitRange.low)} to ${formatPercent(hitRange.high)} of requests`;
  return evidence === 'none'
    ? `Expect hits on ${range}, if all can be cached. The log does not show that.`
    : `Expect hits on ${range}, allowing for what the log leaves open.`;
}

function standAlone(trace: Trace, figures: Figures): string[] {
  const {
    ranking: [alone, next],
    runs: [run],
    originBytesSaved,
  } = figures;
  const bytes = originBytesSaved
    ? `, and origin bytes by ${formatShare(1 - alone.originBytes)}`
    : '';
  const gain = `Against no cache, ${waitFalls(alone, 1)}${bytes}.${withoutTimes(alone)}`;
  if (run.cacheCount === 1) {
    return [
      `Run one cache of ${sizesAndUse(trace, figures)}`,
      gain,
      hitsAreSure(figures),
      'One cache has none to cooperate with. Try --caches 2.',
    ];
  }
  const rivals = figures.ranking.slice(1).filter(({ withheld }) => !withheld);
  const thrifty = leastBy(rivals, ({ atOrigins }) => atOrigins.bytes);
  const saving = originBytesSaved ? cut(thrifty.atOrigins.bytes, alone.atOrigins.bytes) : 0;
  const speed = ({ behind }: Ranked): string => (behind?.mean ? faster(-behind.mean) : 'no faster');
  return [
    `For speed, let the ${plural(run.cacheCount, 'cache')} stand alone, with ${sizesAndUse(trace, figures)}`,
    gain,
    saving >= NOTABLE_SAVING
      ? `If bandwidth matters more, choose ${thrifty.title}: ${formatShare(saving)} fewer origin bytes, and ${speed(thrifty)}.`
      : `The best way to cooperate, ${next.title}, would be ${speed(next)}: not worth running peers for.`,
    hitsAreSure(figures),
    oneCache(figures),
  ];
}

function tunnels({
  traffic: { tunnels: share, replayed },
  ranking: [first],
  originBytesSaved,
  doubts,
}: Figures): string[] {
  const ofBytes = (bytes: number | null): string =>
    bytes === null ? '' : ` and ${formatPercent(bytes)} of its bytes`;
  const saved = originBytesSaved
    ? `, but save only ${formatShare(Math.max(0, originBytesSaved.overAlone))} more of all bytes`
    : '';
  return [
    'Change nothing: this log is nearly all tunnels, which no cache can see into.',
    `CONNECT makes ${formatPercent(share.requests)} of its requests${ofBytes(share.bytes)}.`,
    `A cache can touch only ${formatPercent(replayed.requests)} of its requests${ofBytes(replayed.bytes)}, so no set-up can save more.`,
    ...(doubts.length > 0
      ? []
      : [
          first.policy === 'isolated'
            ? 'Cooperating makes those no faster.'
            : `On those, ${first.title} would do best${saved}.`,
        ]),
  ];
}

export function summaryOf(trace: Trace, figures: Figures, hopGiven: boolean): string[] {
  const { verdict, doubts } = figures;
  if (verdict === 'tunnels') return tunnels(figures);
  if (verdict !== 'cannot-tell') {
    const answer = verdict === 'cooperate' ? cooperate : standAlone;
    return [...answer(trace, figures), ...(hopGiven ? [] : guessedHop(figures))];
  }
  return [
    'This log cannot tell which set-up is best, so change nothing on its account.',
    ...doubts.map(({ why }) => why),
    ...distinct(doubts.map(({ remedy }) => remedy)),
  ];
}

function sizeNotes(
  trace: Trace,
  { sizing: { recommendedBytes, from, heldBack } }: Figures,
): string[] {
  if (from === 'given') return [];
  const size = formatSize(recommendedBytes);
  const [among, largest] =
    from === 'list' ? ['of your sizes', 'the largest'] : ['power of two', 'an unlimited cache'];
  return [
    heldBack
      ? `${size} is the largest ${among} that this log fills, and it cannot judge a cache that it does not.`
      : `${size} is the smallest ${among} that gets ${100 * ENOUGH}% of what ${largest} would gain.`,
    ...(isGrowing(trace)
      ? ['New objects still arrive at the end of the log, so a longer log may justify more.']
      : []),
  ];
}

function replayNotes(
  trace: Trace,
  { runs: [run], proxy, delay, peerRttMs }: Figures,
  named: boolean,
): string[] {
  const caches =
    proxy === 'none' ? 'as ideal caches' : clausesOf(run, PROXY_SETTINGS, true).join(', ');
  const assumed = !named && proxy !== 'none' && trace.exchanges?.writer !== proxy;
  const hop =
    delay === null
      ? `${peerRttMs} ms`
      : `${Number((100 * delay).toPrecision(12))}% of the origin's time; --peer-rtt gives yours`;
  return [
    `Replayed ${caches}.${assumed ? ' The log does not show its program; --proxy names another.' : ''}`,
    run.cacheCount > 1 && `A hop between caches is taken to cost ${hop}.`,
  ].filter((note) => note !== false);
}

function sampleNotes({ input }: Trace, figures: Figures): string[] {
  if (input.rules.sample === 1) return [];
  const runs = advisedRuns(figures);
  const subject = `All is estimated from a ${formatShare(input.rules.sample)} sample of the objects`;
  if (runs[0].sampling === undefined) return [`${subject}, which adds an error of its own.`];
  const points = (share: number): string => `${(100 * share).toFixed(1)} points`;
  const bytes = runs.flatMap(({ sampling }) => sampling?.byteHitRatio ?? []);
  return [
    `${subject}, and the margins allow for that.`,
    `The sample alone may put hits off by ${points(sampledHitsReach(runs))}` +
      (bytes.length < runs.length
        ? '. It cannot support a figure for bytes.'
        : `, and byte hits by ${points(meanOf(bytes, reachOf))}.`),
  ];
}

function plainLogNotes({ evidence, runs: [{ proxy }] }: Figures): string[] {
  const error = proxy && proxyNamed(proxy).error;
  if (!error || evidence === 'headers' || error.without === error.withHeaders) return [];
  return [
    `Without caching headers in the log, the margins are ${Math.round(100 * (error.without - error.withHeaders))} points wider on each side.`,
    'Origin bytes may also be far too low, since an object that is fetched in ranges shows no size.',
  ];
}

/** `named` says that the user chose the proxy. */
export function notesOf(trace: Trace, figures: Figures, named: boolean): string[] {
  const {
    traffic: { replayed },
    ranking,
  } = figures;
  if (!isAnswered(figures)) return [];
  return [
    ...sizeNotes(trace, figures),
    ...(replayed.requests < 0.9
      ? [
          `The figures are for the ${formatPercent(replayed.requests)} of requests that a cache can touch.`,
        ]
      : []),
    ...replayNotes(trace, figures, named),
    ...sampleNotes(trace, figures),
    ...plainLogNotes(figures),
    ...(figures.runs[0].cacheCount > 1 ? ranking.flatMap(({ withheld }) => withheld ?? []) : []),
  ];
}
