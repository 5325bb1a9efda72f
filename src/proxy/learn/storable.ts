// Which objects can be stored, judged by result tags and without knowing the old cache's size.
// A storable object's copy is found in a trial with a chance that depends on the trial's bin, and
// any other object's never is. Those chances, and the share of storable objects in each stratum,
// are fitted by expectation-maximisation.
import { sum } from '../../support/collections.js';
import { type Evidence, FOUND_TRIAL, TRIAL_BINS } from './evidence.js';
import { type Lean, leanShare, ROUNDS } from './shares.js';

/** Most objects have so few trials that many have the same ones, and are worked on as one group. */
const GROUPED_TRIALS = 4;

export interface StorableFit {
  // By stratum
  share: Float64Array;
  /** How many objects that share rests on. One that a cache would have lost anyway counts little. */
  support: Float64Array;

  /** By object that was never found: the chance of that, if it is storable. */
  neverFound: Float64Array;
}

/** Objects that had trials and were never found. */
class Groups {
  readonly stratum: number[] = [];
  readonly members: number[] = [];
  /** Each member of group g had `times[i]` trials in `bin[i]`, for i from `first[g]` on. */
  readonly first = [0];
  readonly bin: number[] = [];
  readonly times: number[] = [];
  private readonly byKey = new Map<number, number>();

  /** Returns the object's group. */
  add(stratum: number, trials: Uint8Array): number {
    trials.sort();
    let group = this.members.length;
    if (trials.length <= GROUPED_TRIALS) {
      const key = 256 * trials.reduce((k, bin) => k * TRIAL_BINS + bin, 1) + stratum;
      group = this.byKey.get(key) ?? group;
      this.byKey.set(key, group);
    }
    if (group === this.members.length) {
      this.stratum.push(stratum);
      this.members.push(0);
      for (let i = 0; i < trials.length; i++) {
        if (trials[i] === trials[i - 1]) this.times[this.times.length - 1]++;
        else this.times[this.bin.push(trials[i]) - 1] = 1;
      }
      this.first.push(this.bin.length);
    }
    this.members[group]++;
    return group;
  }

  /** The chance that a storable object misses in all of a group's trials. */
  missesAll(group: number, logMissChance: Float64Array): number {
    const { first, bin, times } = this;
    let log = 0;
    for (let i = first[group], end = first[group + 1]; i < end; i++)
      log += times[i] * logMissChance[bin[i]];
    return Math.exp(log);
  }

  /** Adds the members that are expected to be storable, by stratum, and their trials, by bin. */
  addExpected(
    share: Float64Array,
    logMissChance: Float64Array,
    storable: Float64Array,
    tried: Float64Array,
  ): void {
    const { stratum, members, first, bin, times } = this;
    for (let group = 0; group < members.length; group++) {
      const weight =
        members[group] * posterior(share[stratum[group]], this.missesAll(group, logMissChance));
      storable[stratum[group]] += weight;
      for (let i = first[group], end = first[group + 1]; i < end; i++)
        tried[bin[i]] += weight * times[i];
    }
  }
}

/** Bayes' rule, for an object that was never found. */
function posterior(share: number, neverFound: number): number {
  const storable = share * neverFound;
  return storable === 0 ? 0 : storable / (storable + 1 - share);
}

/** `isTested` says whose trials count. Strata are numbered below `strata`. */
export function fitStorable(
  { found, firstTrial, trials }: Evidence,
  stratum: Uint8Array,
  strata: number,
  isTested: (object: number) => boolean,
): StorableFit {
  // An object that was found is storable for certain, so its counts are the same in every round.
  const finds = new Float64Array(TRIAL_BINS);
  const sureTrials = new Float64Array(TRIAL_BINS);
  const sureObjects = new Float64Array(strata);
  const tested = new Float64Array(strata);
  const groups = new Groups();
  const groupOf = new Int32Array(found.length).fill(-1);
  for (let object = 0; object < found.length; object++) {
    const [from, to] = [firstTrial[object], firstTrial[object + 1]];
    if (from === to || !isTested(object)) continue;
    tested[stratum[object]]++;
    if (!found[object]) {
      groupOf[object] = groups.add(stratum[object], trials.subarray(from, to));
      continue;
    }
    sureObjects[stratum[object]]++;
    for (let i = from; i < to; i++) {
      sureTrials[trials[i] % TRIAL_BINS]++;
      if (trials[i] >= FOUND_TRIAL) finds[trials[i] - FOUND_TRIAL]++;
    }
  }

  let logMissChance = new Float64Array(TRIAL_BINS).fill(Math.log(0.5));
  let share = new Float64Array(strata).fill(0.5);
  for (let round = 0; round < ROUNDS; round++) {
    const tried = sureTrials.slice();
    const storable = sureObjects.slice();
    groups.addExpected(share, logMissChance, storable, tried);
    // One more trial keeps a chance below 1. One more object, like those of the whole log, gives a
    // share to an empty stratum.
    logMissChance = finds.map((count, bin) => Math.log1p(-count / (tried[bin] + 1)));
    const overall = (sum(storable) + 1) / (sum(tested) + 1);
    share = storable.map((count, each) => (count + overall) / (tested[each] + 1));
  }

  const support = sureObjects;
  const neverFound = new Float64Array(found.length).fill(1);
  for (let object = 0; object < found.length; object++) {
    if (groupOf[object] < 0) continue;
    neverFound[object] = groups.missesAll(groupOf[object], logMissChance);
    support[stratum[object]] += 1 - neverFound[object];
  }
  return { share, support, neverFound };
}

/** The chance that an object which was never found is storable. */
export function storableChance(
  fit: StorableFit,
  object: number,
  stratum: number,
  lean: Lean,
): number {
  const [share, support] = [fit.share[stratum], fit.support[stratum]];
  // Leaning stops short of certainty (by the rule of succession), so an object's own misses count.
  const most = Math.max(share, 1 - 1 / (support + 2));
  return posterior(Math.min(most, leanShare(share, support, lean)), fit.neverFound[object]);
}
