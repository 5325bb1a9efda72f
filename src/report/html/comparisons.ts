// Results that may be set side by side: one trace, one set-up and the same seeds.
import { byLatency, isReference } from '../../run/comparison.js';
import { setupIdentity } from '../../run/identity.js';
import { SETTINGS } from '../../run/settings/declarations.js';
import type { Field } from '../../run/settings/record.js';
import { distinct, groupsOf, leastBy, meanOf } from '../../support/collections.js';
import { plural } from '../../support/text.js';
import { formatBytes } from '../../support/units.js';
import { setupClauses } from '../headline.js';
import { COLOURS, GREY, type Look, SYMBOLS } from './charts/palette.js';
import { batchOf, type StoredResult } from './records.js';

export type Delay = Pick<StoredResult, 'peerDelay' | 'delay' | 'peerRttMs'>;

/** One policy at one delay, with a result for each seed. */
export interface Score {
  label: string;
  results: StoredResult[];
  latency: number;
}

/** A policy under one eviction rule. */
export interface Candidate {
  label: string;
  alone: boolean;
  /** By `peerDelay`. */
  scores: Map<string, Score>;
}

export interface Comparison {
  /** Its newest result, for the settings that all share. */
  setup: StoredResult;
  description: string;
  /** Of the real caches, where a sample scaled them. */
  totalBytes: number;
  seeds: number[];
  /** Newest first, with any that a later one repeats. */
  results: StoredResult[];
  candidates: Candidate[];
  /** The candidates that a chart has room for. */
  drawn: (Candidate & Look)[];
  delays: Delay[];
  /** The delay for whatever shows only one. */
  focus: Delay;
}

export const USUAL_DELAY = Number(SETTINGS.delay.default);

/** Eviction rules are compared with each other, as policies are. */
export function setupKey(result: StoredResult, ...ignored: Field[]): string {
  return setupIdentity(result.experiment.trace, result, 'evict', ...ignored);
}

export function describeSetup(result: StoredResult, seeds: number[], size = result.size): string {
  const seed = seeds.length > 1 ? `mean of ${plural(seeds.length, 'seed')}` : `seed ${seeds[0]}`;
  return [...setupClauses({ ...result, size }), seed].join('; ');
}

export function describeDelay({ delay, peerRttMs, peerDelay }: Delay): string {
  if (delay !== null) return `D = ${delay}`;
  return peerRttMs === null ? `delays ${peerDelay}` : `a round trip of ${peerRttMs} ms`;
}

/** The scores at one delay, fastest first. On a tie, caches that stand alone come first. */
export function ranking(candidates: readonly Candidate[], { peerDelay }: Delay): Score[] {
  return candidates
    .toSorted((a, b) => Number(b.alone) - Number(a.alone))
    .flatMap(({ scores }) => scores.get(peerDelay) ?? [])
    .sort((a, b) => byLatency(a.latency, b.latency));
}

/** The ranking without the pool, unless that is all there is. */
export function rivals(candidates: readonly Candidate[], delay: Delay): Score[] {
  const ranked = ranking(candidates, delay);
  const real = ranked.filter(({ results }) => !isReference(results[0]));
  return real.length > 0 ? real : ranked;
}

const candidateKey = ({ policyKey, evict }: StoredResult): unknown => [
  policyKey,
  distinct(evict.split('/')).length === 1 ? evict.split('/')[0] : evict,
];

function candidatesOf(results: StoredResult[]): Candidate[] {
  const plain = results.every(({ evict }) => evict === 'lru');
  return groupsOf(results, candidateKey).map((own) => {
    const [{ spelling: policy, policyName, evict }] = own;
    const label = plain ? policy : `${policy} (${evict})`;
    const scores = groupsOf(own, ({ peerDelay }) => peerDelay).map((repeats): [string, Score] => {
      const newest = groupsOf(repeats, ({ seed }) => seed).map(([first]) => first);
      const latency = meanOf(newest, (result) => result.latency);
      return [newest[0].peerDelay, { label, results: newest, latency }];
    });
    return { label, alone: policyName === 'isolated', scores: new Map(scores) };
  });
}

/** The fastest, the baseline, the winners at other delays, each policy's best form, the rest. */
function toDraw(candidates: Candidate[], delays: Delay[], focus: Delay): (Candidate & Look)[] {
  const ranked = ranking(candidates, focus);
  const wanted = distinct(
    [
      ranked[0],
      ...candidates.filter(({ alone }) => alone).slice(0, 1),
      ...delays.map((delay) => ranking(candidates, delay)[0]),
      ...groupsOf(ranked, ({ results }) => results[0].policyName).map(([best]) => best),
      ...ranked,
      ...candidates,
    ].map(({ label }) => label),
  ).slice(0, COLOURS.length);
  const drawn = candidates.filter(({ label }) => wanted.includes(label));
  const baseline = drawn.find(({ alone }) => alone);
  const rest = drawn.filter((each) => each !== baseline);
  return drawn.map((each) => {
    const i = rest.indexOf(each);
    return { ...each, colour: COLOURS[i] ?? GREY, symbol: SYMBOLS[i] ?? 'cross' };
  });
}

export const seedsOf = (results: StoredResult[]): number[] =>
  distinct(results.map(({ seed }) => seed)).sort((a, b) => a - b);

/** Without advice's side runs, and any set-up that it replayed on fewer seeds than the others. */
export function comparable(results: StoredResult[]): StoredResult[] {
  const main = results.filter(({ isSide }) => !isSide);
  const advised = main.filter(({ experiment }) => experiment.command === 'advise');
  const fewer = new Set(
    groupsOf(advised, ({ experiment }) => experiment.id).flatMap((all) =>
      groupsOf(all, ({ policyKey }) => policyKey)
        .filter((own) => seedsOf(own).length < seedsOf(all).length)
        .flat(),
    ),
  );
  return main.filter((result) => !fewer.has(result));
}

function comparisonOf(results: StoredResult[]): Comparison {
  const [setup] = results;
  const candidates = candidatesOf(results);
  const kind = ({ delay, peerRttMs }: Delay): number =>
    delay !== null ? 0 : peerRttMs !== null ? 1 : 2;
  const amount = ({ delay, peerRttMs }: Delay): number => delay ?? peerRttMs ?? 0;
  const delays = groupsOf(results, ({ peerDelay }) => peerDelay)
    .map(([first]) => first)
    .sort((a, b) => kind(a) - kind(b) || amount(a) - amount(b));
  // Most candidates first, and among those the share nearest the usual one.
  const focus = leastBy(
    delays,
    (each) => Math.abs((each.delay ?? 1) - USUAL_DELAY) - ranking(candidates, each).length,
  );
  const seeds = seedsOf(results);
  const drawn = toDraw(candidates, delays, focus);
  // A tree's parents add to its capacity, so the least is that of the caches which all have.
  const scaled = results.reduce((least, run) => Math.min(least, run.capacityBytes), Infinity);
  const totalBytes = scaled / setup.experiment.trace.input.rules.sample;
  const size = /[%x]/i.test(setup.size)
    ? `${setup.size} (${formatBytes(totalBytes)} in all)`
    : setup.size;
  const description = describeSetup(setup, seeds, size);
  return { setup, description, totalBytes, seeds, results, candidates, drawn, delays, focus };
}

/**
 * Policies are compared only if they used the same seeds, since an assignment of clients can
 * move latency more than a policy does.
 */
export function comparisonsOf(results: StoredResult[]): Comparison[] {
  const age = new Map(results.map((result, i) => [result, i]));
  const newestFirst = (a: StoredResult, b: StoredResult): number =>
    (age.get(a) ?? 0) - (age.get(b) ?? 0);
  const scores = groupsOf(
    results.filter(({ isCurrent }) => isCurrent),
    (result) => [
      setupKey(result),
      batchOf(result.experiment),
      candidateKey(result),
      result.peerDelay,
    ],
  );
  return groupsOf(scores, (own) => [setupKey(own[0]), seedsOf(own)])
    .map((alike) => distinct(alike.flat()).sort(newestFirst))
    .sort(([a], [b]) => newestFirst(a, b))
    .map(comparisonOf);
}

/** Groups of comparisons that differ in size alone. */
export function bySize(comparisons: readonly Comparison[]): Comparison[][] {
  return groupsOf(comparisons, ({ setup, seeds }) => [setupKey(setup, 'size'), seeds]);
}

export const neverFilled = ({ results }: Score): boolean =>
  results.every(({ evictions, storedBytes }) => evictions === 0 && storedBytes > 0);

export interface DelayAxis {
  label: string;
  delays: (Delay & { x: number })[];
}

/** Each kind of delay that is one number and has several values. */
export function delayAxes({ delays }: Comparison): DelayAxis[] {
  const along = (key: 'delay' | 'peerRttMs'): DelayAxis['delays'] =>
    delays.flatMap((each) => (each[key] === null ? [] : [{ ...each, x: each[key] }]));
  return [
    { label: DELAY_LABEL, delays: along('delay') },
    { label: ROUND_TRIP_LABEL, delays: along('peerRttMs') },
  ].filter((axis) => axis.delays.length > 1);
}

export const DELAY_LABEL = "Peer delay D (share of the origin's time)";
export const ROUND_TRIP_LABEL = 'Round trip to a peer (ms)';
export const LATENCY_LABEL = 'Latency (share of that with no cache)';

/** The line on a chart that says where its numbers come from. */
export function sourceOf({
  setup,
  description,
}: Pick<Comparison, 'setup' | 'description'>): string {
  return `${setup.experiment.trace.name}; ${description}`;
}
