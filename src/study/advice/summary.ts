// The advice in a few sentences, which the terminal, the JSON, the database and the report all show.
import { proxyNamed } from '../../proxy/registry.js';
import { clausesOf, PROXY_SETTINGS } from '../../run/settings/record.js';
import { distinct, leastBy } from '../../support/collections.js';
import { formatCount, formatPercent, formatShare, plural } from '../../support/text.js';
import { formatBytes, formatSize } from '../../support/units.js';
import type { Trace } from '../../trace/trace.js';
import { ENOUGH } from '../enough.js';
import { WORTHWHILE_GAIN } from './delays.js';
import { isGrowing } from './doubts.js';
import { under } from './replays.js';
import type { AdviceFigures as Figures, Ranked } from './result.js';
import { neverFilled } from './sizing.js';

/** A smaller saving at the origins is not worth a sentence. */
const NOTABLE_SAVING = 0.05;

const aloneIn = ({ ranking }: Figures): Ranked =>
  ranking.find(({ policy }) => policy === 'isolated') as Ranked;
const cut = (after: number, before: number): number => (before > 0 ? 1 - after / before : 0);
const fewer = (share: number): string =>
  `${formatShare(Math.abs(share))} ${share < 0 ? 'more' : 'fewer'}`;
const faster = (share: number): string =>
  `${formatShare(Math.abs(share))} ${share < 0 ? 'slower' : 'faster'}`;
const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);

export const formatMs = (ms: number): string => `${ms < 10 ? ms.toFixed(1) : formatCount(ms)} ms`;
function sizes({ runs: [run], sizing }: Figures): string {
  if (distinct(run.sizeBytes).length === 1)
    return `${formatSize(sizing.recommendedBytes)}${run.cacheCount > 1 ? ' each' : ''}`;
  return `${formatSize(sizing.recommendedBytes * run.cacheCount)} in all`;
}

function waitFalls(after: Pick<Ranked, 'latency' | 'meanMs'>, latencyBefore: number): string {
  const share = formatShare(cut(after.latency, latencyBefore));
  if (after.meanMs === null || after.latency === 0) return `the mean wait falls by ${share}`;
  const before = (after.meanMs / after.latency) * latencyBefore;
  return `the mean wait falls from ${formatMs(before)} to ${formatMs(after.meanMs)} (${share})`;
}

function oneCache({ oneCache: { sizeBytes, gain } }: Figures): string {
  const subject = `One cache of ${formatSize(sizeBytes)}`;
  return gain.mean >= WORTHWHILE_GAIN
    ? `${subject} would be ${faster(gain.mean)} than that, if one machine can carry the load.`
    : `${subject} would be no faster than that.`;
}

function howSure(figures: Figures): string {
  const { ranking, evidence, seeds } = figures;
  const { low = null, high = null } = aloneIn(figures).behind ?? {};
  if (low === null || high === null) {
    return `These are ideal caches and ${seeds > 1 ? 'the seeds agree' : 'one assignment'}, so there is no margin. Try --proxy squid.`;
  }
  const range = `${formatShare(low)} to ${formatShare(high)}`;
  if (evidence === 'none')
    return `The log does not show what can be cached, so this is a best case. The gain may be ${range}.`;
  const close = ranking.filter(
    ({ policy, withheld, behind }) => policy !== 'isolated' && !withheld && behind?.withinNoise,
  );
  const ideal = evidence === null ? ' for ideal caches' : '';
  return (
    (low > 0
      ? `The gain is clear${ideal}: ${range}.`
      : `The gain is uncertain${ideal}: ${range}.`) +
    (close.length > 0
      ? ` ${capitalised(close.map(({ title }) => title).join(' or '))} may do as well.`
      : '')
  );
}

function cooperate(figures: Figures): string[] {
  const {
    ranking: [first],
    runs: [run],
    originBytesSaved,
  } = figures;
  const alone = aloneIn(figures);
  const [now, before] = [first.atOrigins, alone.atOrigins];
  const bytes = ` and send ${fewer(cut(now.bytes, before.bytes))} bytes (${formatBytes(now.bytes)} instead of ${formatBytes(before.bytes)})`;
  return [
    `Deploy ${first.title}, on ${plural(run.cacheCount, 'cache')} of ${sizes(figures)}.`,
    `Against caches that stand alone, ${waitFalls(first, alone.latency)}.`,
    `Origins get ${fewer(cut(now.requests, before.requests))} requests${originBytesSaved ? bytes : ''}.`,
    howSure(figures),
    oneCache(figures),
  ];
}

function hitsAreSure({ hitRange, evidence }: Figures): string {
  if (hitRange === null)
    return 'These are ideal caches. A real proxy will hit less; --proxy squid predicts one.';
  const range = `${formatPercent(hitRange.low)} to ${formatPercent(hitRange.high)} of requests`;
  return evidence === 'none'
    ? `The log does not show what can be cached, so this is a best case: hits on ${range}.`
    : `Expect hits on ${range}, allowing for what the log leaves open.`;
}

function standAlone(figures: Figures): string[] {
  const {
    ranking: [alone, next],
    runs: [run],
    originBytesSaved,
  } = figures;
  const bytes = originBytesSaved
    ? `, and origin bytes by ${formatShare(1 - alone.originBytes)}`
    : '';
  const gain = `Against no cache, ${waitFalls(alone, 1)}${bytes}.`;
  if (run.cacheCount === 1) {
    return [
      `Run one cache of ${sizes(figures)}.`,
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
    `For speed, let the ${plural(run.cacheCount, 'cache')} stand alone, with ${sizes(figures)}.`,
    gain,
    saving >= NOTABLE_SAVING
      ? `If bandwidth matters more, ${thrifty.title} takes ${formatShare(saving)} off origin bytes, and is ${speed(thrifty)}.`
      : `The best way to cooperate, ${next.title}, is ${speed(next)}, which is not worth running peers for.`,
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
    'Leave the caches alone: this log is nearly all tunnels, which no cache can see into.',
    `CONNECT makes ${formatPercent(share.requests)} of its requests${ofBytes(share.bytes)}.`,
    `A cache can touch only ${formatPercent(replayed.requests)} of its requests${ofBytes(replayed.bytes)}.`,
    ...(doubts.length > 0
      ? []
      : [
          first.policy === 'isolated'
            ? 'Cooperating makes those no faster.'
            : `On those, ${first.title} would do best${saved}.`,
        ]),
  ];
}

export function summaryOf(figures: Figures): string[] {
  const { verdict, doubts } = figures;
  if (verdict === 'tunnels') return tunnels(figures);
  if (verdict !== 'cannot-tell')
    return verdict === 'cooperate' ? cooperate(figures) : standAlone(figures);
  return [
    'This log cannot tell which set-up is best, so change nothing on its account.',
    ...doubts.map(({ why }) => why),
    ...distinct(doubts.map(({ remedy }) => remedy)),
  ];
}

function sizeNotes(trace: Trace, { sizing, runs, ranking: [first] }: Figures): string[] {
  const own = under(runs, first.policy).filter(({ size }) => size === runs[0].size);
  const size = formatSize(sizing.recommendedBytes);
  const among = sizing.from === 'list' ? 'of your sizes' : 'power of two';
  const rule = `${size} is the smallest ${among} that saves ${100 * ENOUGH}% of the time that the largest would.`;
  const notes = sizing.from === 'given' ? [] : [rule];
  if (neverFilled(own)) {
    const fullest = Math.max(
      ...own.flatMap(({ caches }) => caches.map(({ storedBytes }) => storedBytes)),
    );
    notes.push(
      `No cache fills its ${size}: this log puts at most ${formatBytes(fullest / trace.input.rules.sample)} in one.`,
    );
  } else if (sizing.from !== 'given' && isGrowing(trace)) {
    notes.push('New objects still arrive at the end of the log, so a longer log may justify more.');
  }
  return notes;
}

function replayNote(
  trace: Trace,
  { runs: [run], proxy, delay, peerRttMs }: Figures,
  named: boolean,
): string {
  const caches =
    proxy === 'none' ? 'as ideal caches' : clausesOf(run, PROXY_SETTINGS, true).join(', ');
  const assumed =
    named || proxy === 'none' || trace.exchanges?.writer === proxy
      ? ''
      : ` The log does not show its program, so ${proxyNamed(proxy).title} was assumed; --proxy names another.`;
  const hop =
    delay === null
      ? formatMs(peerRttMs ?? 0)
      : `${100 * delay}% of the origin's time (--peer-rtt gives yours)`;
  return `Replayed ${caches}${run.cacheCount > 1 ? `, with a hop between caches at ${hop}` : ''}.${assumed}`;
}

/** `named` says that the user chose the proxy. */
export function notesOf(trace: Trace, figures: Figures, named: boolean): string[] {
  const {
    verdict,
    traffic: { replayed },
    ranking,
  } = figures;
  if (verdict === 'cannot-tell') return [];
  const size = sizeNotes(trace, figures);
  if (verdict === 'tunnels') return size.filter((note) => note.startsWith('No cache fills'));
  return [
    ...size,
    ...(replayed.requests < 0.9
      ? [
          `The figures are for the ${formatPercent(replayed.requests)} of requests that a cache can touch.`,
        ]
      : []),
    replayNote(trace, figures, named),
    ...(figures.runs[0].cacheCount > 1 ? ranking.flatMap(({ withheld }) => withheld ?? []) : []),
  ];
}
