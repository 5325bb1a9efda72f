// α and β of the rate 1 ÷ (αx + β), by maximum likelihood. The wait for an object's next request
// passes x with the chance (1 + sx)^(−1/α), where s = α ÷ β. For a given s the best α has a closed
// form, which leaves a search in one dimension.
import { minimise } from '../numeric.js';

/** Positive times, in rising order. */
export interface Waits {
  /** From a request to the next for the same object. */
  ended: Float64Array;
  /** From an object's last request to the end of the log. Without these, long waits would be lost. */
  open: Float64Array;
}

export interface AgeFit {
  alpha: number;
  beta: number;
  /** The largest gap between the fitted law of waits and Kaplan and Meier's estimate of it. */
  distance: number;
}

function sumOfLogs(waits: Float64Array, s: number): number {
  let result = 0;
  for (let i = 0; i < waits.length; i++) result += Math.log1p(s * waits[i]);
  return result;
}

/** The last few waits under observation say little about the law, and would decide the distance. */
const FEWEST_AT_RISK = 0.01;

function distanceFrom({ ended, open }: Waits, alpha: number, s: number): number {
  const all = ended.length + open.length;
  let [survival, closed, widest] = [1, 0, 0];
  for (let i = 0; i < ended.length; i++) {
    while (closed < open.length && open[closed] < ended[i]) closed++;
    const atRisk = all - i - closed;
    if (atRisk < FEWEST_AT_RISK * all && ended[i] !== ended[i - 1]) break;
    survival *= 1 - 1 / atRisk;
    if (ended[i] === ended[i + 1]) continue;
    widest = Math.max(widest, Math.abs(survival - Math.exp(-Math.log1p(s * ended[i]) / alpha)));
  }
  return widest;
}

/** α is not held below 1, so that a caller can tell when the data lie outside the model. */
export function fitAge(waits: Waits): AgeFit {
  const { ended, open } = waits;
  const profile = (s: number): { alpha: number; cost: number } => {
    const logs = sumOfLogs(ended, s);
    const alpha = (logs + sumOfLogs(open, s)) / ended.length;
    return { alpha, cost: logs / ended.length - Math.log(s / alpha) };
  };
  const centre = -Math.log(ended[ended.length >> 1]);
  const s = Math.exp(
    minimise((x) => profile(Math.exp(x)).cost, centre - 12, centre + 16, 14, 24).at,
  );
  const { alpha } = profile(s);
  return { alpha, beta: alpha / s, distance: distanceFrom(waits, alpha, s) };
}

/** The chance that an object gets no request in a window of this length: the tail of (2). */
export function chanceUnseen({ alpha, beta }: AgeFit, window: number): number {
  return Math.exp((-(1 - alpha) / alpha) * Math.log1p((alpha * window) / beta));
}
