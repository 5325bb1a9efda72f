// A replay's figures, in the form that a model gives them.
import { totalOf } from '../replay/metrics.js';
import type { ByOutcome } from '../replay/outcomes.js';
import { DataError } from '../support/errors.js';
import type { RunResult } from '../run/result.js';
import type { Figure } from './definition.js';

/** They add up to 1. */
export type Shares = ByOutcome;

/** A replay's amounts as shares of their sum. */
export function sharesIn(amounts: ByOutcome): Shares {
  const all = totalOf(amounts);
  if (all === 0) {
    throw new DataError(
      '--check: a cache got no requests after the warm-up. Each needs a client of its own.',
    );
  }
  return { local: amounts.local / all, peer: amounts.peer / all, origin: amounts.origin / all };
}

export function latencyOfShares({ peer, origin }: Shares, delay: number): number {
  return delay * peer + origin;
}

/** A cache's three outcomes and its latency, side by side. */
export function cacheFigures(
  cache: number,
  model: Shares,
  { caches }: RunResult,
  delay: number,
): Figure[] {
  const [modelled, replayed] = [model, sharesIn(caches[cache].requests)].map((shares) => ({
    ...shares,
    latency: latencyOfShares(shares, delay),
  }));
  return (['local', 'peer', 'origin', 'latency'] as const).map((key) => ({
    figure: `cache ${cache + 1} ${key}`,
    model: modelled[key],
    replay: replayed[key],
  }));
}
