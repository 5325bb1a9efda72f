import { outcomeOf, serverOf } from '../policy/verdict.js';

export const OUTCOMES = ['local', 'peer', 'origin'] as const;
export type Outcome = (typeof OUTCOMES)[number];
export type ByOutcome = Record<Outcome, number>;

export const [LOCAL, PEER, ORIGIN] = [0, 1, 2];

/** Every request, warm-up included, with numbers that count from 1. */
export function* outcomeRows(
  cacheOf: Uint16Array,
  verdicts: Int32Array,
): Iterable<[number, number, Outcome, number | null]> {
  for (let i = 0; i < verdicts.length; i++) {
    const server = serverOf(verdicts[i]);
    const outcome = OUTCOMES[outcomeOf(verdicts[i], cacheOf[i])];
    yield [i + 1, cacheOf[i] + 1, outcome, server < 0 ? null : server + 1];
  }
}
