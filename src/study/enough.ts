// The rule of diminishing returns by which `advise` and `curve` name a size.

/** A size is enough if it gives this share of what the largest size gives. */
export const ENOUGH = 0.95;

export const isEnough = (benefit: number, ofLargest: number): boolean =>
  benefit >= ENOUGH * ofLargest;
