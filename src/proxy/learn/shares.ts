// What the two estimators have in common.

/** 0 for the best estimate, −1 for the pessimistic reading of a log, and 1 for the optimistic. */
export type Lean = -1 | 0 | 1;

/** Rounds of expectation-maximisation. A fixed number gives the same result on every machine. */
export const ROUNDS = 200;

/** Moves a share by two standard errors at their widest: 2 √(¼ ÷ n), for n objects. */
export function leanShare(share: number, objects: number, lean: Lean): number {
  if (lean === 0) return share;
  return Math.min(1, Math.max(0, share + lean / Math.sqrt(objects)));
}
