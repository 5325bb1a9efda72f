// The ratio of two totals over a whole log, from their parts for each URL of a sample.
import { sum } from '../../support/collections.js';
import { studentQuantile } from '../../support/statistics.js';
import { type Amounts, TAIL } from './strata.js';

export interface Ratio {
  value: number;
  /** Half the width of its 95% interval, for the chance of which URLs were sampled. */
  reach: number;
}

/** The whole log's total of something that is given by URL. */
export function weightedTotal(
  parts: Float64Array,
  stratumOf: Uint8Array,
  { weight }: Amounts,
): number {
  let total = 0;
  for (let url = 0; url < parts.length; url++) total += weight[stratumOf[url]] * parts[url];
  return total;
}

/** `over` and `under` are by URL, and `rate` is the share of URLs that were sampled. */
export function estimateRatio(
  over: Float64Array,
  under: Float64Array,
  stratumOf: Uint8Array,
  amounts: Amounts,
  rate: number,
): Ratio {
  const { ofUrl, weight, unsampledSquares } = amounts;
  const denominator = weightedTotal(under, stratumOf, amounts);
  const value = weightedTotal(over, stratumOf, amounts) / denominator;

  // To first order, the error is that of the total of each URL's excess over its share.
  const excess = (url: number): number => over[url] - value * under[url];
  const strata = weight.map(() => ({
    urls: 0,
    amount: 0,
    squares: 0,
    excess: 0,
    second: 0,
    fourth: 0,
  }));
  ofUrl.forEach((amount, url) => {
    if (amount === 0) return;
    const stratum = strata[stratumOf[url]];
    stratum.urls++;
    stratum.amount += amount;
    stratum.squares += amount ** 2;
    stratum.excess += excess(url);
  });
  ofUrl.forEach((amount, url) => {
    if (amount === 0) return;
    const stratum = strata[stratumOf[url]];
    const residual = excess(url) - (amount * stratum.excess) / stratum.amount;
    // The URLs that a stratum of the census lacks may be far larger than those that it has, so there
    // the residual is taken to grow with the amount.
    const square = (stratumOf[url] === TAIL ? residual : residual / amount) ** 2;
    stratum.second += square;
    stratum.fourth += square ** 2;
  });

  const parts = strata.map(({ urls, amount, squares, second, fourth }, i) => {
    const factor =
      i === TAIL
        ? (1 - rate) * weight[i] ** 2
        : (unsampledSquares[i] + (weight[i] - 1) ** 2 * squares) / (urls - 1);
    return amount === 0
      ? { variance: 0, spread: 0 }
      : { variance: factor * second, spread: factor ** 2 * fourth };
  });
  const variance = sum(parts.map((part) => part.variance));
  if (variance === 0) return { value, reach: 0 };
  // Satterthwaite's degrees of freedom, which are few where a few URLs give most of the variance.
  const freedom = (2 * variance ** 2) / sum(parts.map(({ spread }) => spread));
  return { value, reach: (studentQuantile(freedom) * Math.sqrt(variance)) / denominator };
}
