// What the page leads with: the newest comparison's answer, or else that of whatever else is there.
import { contrast, orderOf } from '../../run/comparison.js';
import type { Store } from '../../store/store.js';
import { NOTABLE_SAVING } from '../../study/advice/summary.js';
import { enoughPoint } from '../../study/curve/curve.js';
import { distinct, leastBy, meanOf } from '../../support/collections.js';
import { formatCount, formatPercent, formatShare, someOf } from '../../support/text.js';
import { formatBytes } from '../../support/units.js';
import { FREE_DETOURS } from '../headline.js';
import { formatLatency } from '../terminal/table.js';
import {
  bySize,
  type Comparison,
  delayAxes,
  describeDelay,
  neverFilled,
  ranking,
  rivals,
  type Score,
  USUAL_DELAY,
} from './comparisons.js';
import { describeLosers, gainsOf } from './gains.js';
import type { Records, StoredCheck, StoredCurve } from './records.js';
import type { MeanTable } from './sections/table4.js';

export interface Finding {
  headline: string;
  sentences: string[];
}

const MOST_FLIPS = 4;
const MOST_SIZES = 6;

const below = (latency: number, other: number): string =>
  formatShare(other > 0 ? 1 - latency / other : 0);

/** Whether the lead survives a change of seed, from differences paired by seed. */
function certainty(best: Score, next: Score): 'tie' | 'untested' | 'noise' | 'clear' {
  if (orderOf(best.latency - next.latency) === 'same') return 'tie';
  const { margin, verdict } = contrast(next.results, best.results);
  return verdict === 'within noise' ? 'noise' : margin.low === null ? 'untested' : 'clear';
}

const isClose = (best: Score, other: Score): boolean =>
  ['tie', 'noise'].includes(certainty(best, other));

/** The first that the fastest does not clearly beat. The runner-up may be beaten, and a later one not. */
export function closeRival([best, ...rest]: Score[]): Score | undefined {
  return rest.find((score) => isClose(best, score));
}

function flips(comparison: Comparison): string[] {
  return delayAxes(comparison).flatMap(({ delays }) => {
    const stretches: { label: string; from: (typeof delays)[number]; to: number }[] = [];
    for (const delay of delays) {
      const ranked = rivals(comparison.candidates, delay);
      if (ranked.length < 2) continue;
      const last = stretches.at(-1);
      const leaders = ranked.filter(
        ({ latency }) => orderOf(latency - ranked[0].latency) === 'same',
      );
      if (last !== undefined && leaders.some(({ label }) => label === last.label))
        last.to = delay.x;
      else stretches.push({ label: ranked[0].label, from: delay, to: delay.x });
    }
    if (stretches.length > MOST_FLIPS) return ['The fastest policy changes often with the delay.'];
    if (stretches.length < 2) return [];
    const words = stretches.map(({ label, from, to }) =>
      to === from.x
        ? `${label} at ${describeDelay(from)}`
        : `${label} from ${describeDelay(from)} to ${to}${from.delay === null ? ' ms' : ''}`,
    );
    return [`The lead changes with the delay: ${words.join(', then ')}.`];
  });
}

const isAlone = ({ results }: Score): boolean => results[0].policyName === 'isolated';

/** The answer at each size that was tried with the same other options, unless it is always the same. */
function dependenceOnSize(comparisons: Comparison[]): string | undefined {
  const [{ focus, candidates }] = comparisons;
  const [{ label: leader }] = rivals(candidates, focus);
  const answers = bySize(comparisons)[0]
    .toSorted((a, b) => a.totalBytes - b.totalBytes)
    .map(({ candidates: own, setup }) => ({ size: setup.size, ranked: rivals(own, focus) }))
    .filter(({ ranked }) => ranked.length > 1 && ranked.some(({ label }) => label === leader))
    .map(({ size, ranked }) => {
      const [best] = ranked;
      const close = isAlone(best) ? [best] : ranked.filter((score) => isClose(best, score));
      const unfilled =
        close.length > 1 && neverFilled(best) ? ', where the caches never filled' : '';
      return { fastest: someOf(close.map(({ label }) => label).sort(), 3), at: size + unfilled };
    });
  if (distinct(answers.map(({ fastest }) => fastest)).length < 2) return undefined;
  const words = answers.slice(0, MOST_SIZES).map(({ fastest, at }) => `${fastest} at ${at}`);
  return `The fastest by size: ${words.join('; ')}${answers.length > MOST_SIZES ? '; and so on' : ''}.`;
}

/** Cooperation that is no faster may still spare the origins. */
function bytesSaved(alone: Score, ranked: Score[]): string | undefined {
  const sent = ({ results }: Score): number =>
    meanOf(results, ({ httpOriginBytes, originBytes }) => httpOriginBytes ?? originBytes);
  const least = leastBy(ranked, sent);
  if (sent(least) >= (1 - NOTABLE_SAVING) * sent(alone)) return undefined;
  return `Under ${least.label}, origins send ${below(sent(least), sent(alone))} fewer bytes.`;
}

function sampleCaveats({ results }: Score): string[] {
  const { sample } = results[0].experiment.trace.input.rules;
  if (sample === 1) return [];
  const subject = `a ${formatShare(sample)} sample`;
  if (results.some(({ estimates }) => estimates === undefined))
    return [`These figures describe ${subject}, and may be far from the whole log's.`];
  const figures = results.flatMap(({ estimates }) => estimates?.latency ?? []);
  if (figures.length < results.length)
    return [`Do not rely on this: ${subject} of this log is too small to estimate a latency.`];
  const [low, high] = (['low', 'high'] as const).map((end) =>
    formatLatency(meanOf(figures, (each) => each[end])),
  );
  return [
    `That latency is estimated from ${subject}, and its 95% interval is from ${low} to ${high}. A lead over another policy may also be due to the sample.`,
  ];
}

function fromComparisons(store: Store, comparisons: Comparison[]): Finding {
  const [comparison] = comparisons;
  const count = comparisons.length;
  const { candidates, focus, description, seeds } = comparison;
  const ranked = rivals(candidates, focus);
  const pool = ranking(candidates, focus).find((score) => !ranked.includes(score));
  const [best] = ranked;
  const next = closeRival(ranked) ?? ranked.at(1);
  const at = `At ${describeDelay(focus)}`;
  const setup = `${count > 1 ? `This is for one of ${formatCount(count)} set-ups` : 'The set-up'}: ${description}.`;
  const losers = describeLosers(gainsOf(store, best));
  const free = best.results.some(({ detours, chargeDetours }) => detours > 0 && !chargeDetours);
  const caveats = [
    ...sampleCaveats(best),
    ...(losers ? [`Standing alone would be faster for ${losers}.`] : []),
    ...(best.results[0].evict.split('/').includes('belady')
      ? ['The belady rule reads the log ahead, so no real cache can follow it.']
      : []),
    ...(free ? [FREE_DETOURS] : []),
    ...(pool ? [`One cache of their total size would reach ${formatLatency(pool.latency)}.`] : []),
  ];
  if (next === undefined) {
    return {
      headline: `${at}, ${best.label} cuts latency by ${below(best.latency, 1)} against no cache`,
      sentences: [
        ...(pool ? [] : ['No other policy was replayed with the same options.']),
        ...caveats,
        setup,
      ],
    };
  }
  const alone = ranked.find(isAlone);
  const sure = certainty(best, next);
  const margin = `It is ${below(best.latency, next.latency)} ahead of ${next.label}`;
  const lead = {
    tie: `That of ${next.label} is the same.`,
    untested: `${margin}, for this one assignment of clients. --assign random --seeds 10 tries others.`,
    noise: `${margin}, which is within the noise of ${seeds.length} seeds (95% interval, paired).`,
    clear: `${margin}, which is beyond the noise of ${seeds.length} seeds (95% interval, paired).`,
  }[sure];
  const noFaster = alone === best && !ranked.every(isAlone);
  const bytes = noFaster ? bytesSaved(best, ranked) : undefined;
  const unfilled = isClose(best, next) && neverFilled(best);
  const answer = noFaster
    ? `cooperation ${bytes ? 'is no faster' : 'gains nothing'}`
    : isClose(best, next)
      ? `${best.label} and ${next.label} ${sure === 'tie' ? 'tie' : 'are too close to call'}`
      : `${best.label} is fastest`;
  const sizes = dependenceOnSize(comparisons);
  const headline = sizes
    ? `${at}, which policy is fastest depends on the size`
    : `${at}, ${answer}${unfilled ? ', but the caches never filled' : ''}`;
  const saving =
    alone !== undefined &&
    alone !== best &&
    `, ${below(best.latency, alone.latency)} below that of caches that stand alone`;
  const latency = `${sizes ? `At ${comparison.setup.size}, the` : 'The'} latency of ${best.label} is ${formatLatency(best.latency)}${saving || ''}.`;
  const remedy = unfilled
    ? 'Nothing was evicted, so a smaller size or a longer log may tell them apart.'
    : undefined;
  const sentences = [sizes, latency, lead, remedy, bytes, ...caveats, ...flips(comparison), setup];
  return { headline, sentences: sentences.filter((sentence) => sentence !== undefined) };
}

function fromTable({ rows, description }: MeanTable): Finding {
  const row = leastBy(rows, ({ delay }) => Math.abs(delay - USUAL_DELAY));
  return {
    headline: `At D = ${row.delay}, tuned duplication gives a latency of ${formatLatency(row.min)}`,
    sentences: [
      `That is ${below(row.min, row.zero)} below no duplication, ${below(row.min, row.unmonitored)} ` +
        `below unmonitored duplication and ${below(row.min, row.equilibrium)} below the selfish equilibrium.`,
      `The set-up: ${description}.`,
    ],
  };
}

function fromCurve({ points }: StoredCurve): Finding {
  const top = points[points.length - 1];
  const enough = enoughPoint(points);
  const hits = ({ exact, hitRatio }: typeof top): string =>
    `${exact ? '' : 'at least '}${formatPercent(hitRatio)}`;
  return {
    headline: `One LRU cache of ${formatBytes(enough.sizeBytes)} serves ${hits(enough)} of requests`,
    sentences:
      enough === top
        ? []
        : [`The largest size, ${formatBytes(top.sizeBytes)}, serves ${hits(top)}.`],
  };
}

function fromModels(checks: StoredCheck[]): Finding {
  const own = checks.filter(({ model }) => model === checks[0].model);
  const gap = ({ predicted, replayed }: StoredCheck): number =>
    Math.abs(predicted - replayed) / (Math.abs(replayed) || 1);
  const worst = leastBy(own, (check) => -gap(check));
  return {
    headline: `The model ${worst.model} differs from its replay by up to ${formatShare(gap(worst))}`,
    sentences: [`The widest gap is in ${worst.quantity}.`],
  };
}

export function findingOf(
  store: Store,
  { curves, modelChecks }: Records,
  comparisons: Comparison[],
  tables: MeanTable[],
): Finding | undefined {
  if (comparisons.length > 0) return fromComparisons(store, comparisons);
  if (tables.length > 0) return fromTable(tables[0]);
  if (curves.length > 0) return fromCurve(curves[0]);
  return modelChecks.length > 0 ? fromModels(modelChecks) : undefined;
}
