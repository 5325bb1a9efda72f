// Roots, minima and sums, to nearly the precision of a double.
import { DataError } from '../support/errors.js';

export type RealFunction = (x: number) => number;

export function notConverged(what: string, why: string): DataError {
  return new DataError(`${what} did not converge: ${why}.`);
}

/** A zero of `f`, whose signs at the two ends differ. At a jump across zero, the jump's place. */
export function findRoot(f: RealFunction, from: number, to: number, tolerance = 1e-13): number {
  let [a, b, fa, fb] = [from, to, f(from), f(to)];
  for (let step = 1; fa !== 0 && fb !== 0 && Math.abs(b - a) > tolerance; step++) {
    // Regula falsi in its Illinois form. Halving now and then bounds the number of steps.
    const [secant, middle] = [b - (fb * (b - a)) / (fb - fa), (a + b) / 2];
    if (middle === a || middle === b) break;
    const x = step % 5 !== 0 && (secant - a) * (secant - b) < 0 ? secant : middle;
    const fx = f(x);
    if (Number.isNaN(fx)) throw notConverged('A search for a root', `it met no value at ${x}`);
    if (fx < 0 === fb < 0) fa /= 2;
    else [a, fa] = [b, fb];
    [b, fb] = [x, fx];
  }
  return fa === 0 ? a : b;
}

const LARGEST_LOG = 705;

/** The positive x at which a rising `f` reaches `target`, searched outwards from `guess`. */
export function reach(what: string, f: RealFunction, target: number, guess: number): number {
  const gap = (log: number): number => f(Math.exp(log)) - target;
  let near = Math.log(guess);
  const below = gap(near) < 0;
  for (let step = below ? 0.25 : -0.25; Math.abs(near) < LARGEST_LOG; step *= 3) {
    const far = Math.max(-LARGEST_LOG, Math.min(LARGEST_LOG, near + step));
    if (gap(far) < 0 !== below) return Math.exp(findRoot(gap, near, far));
    near = far;
  }
  throw notConverged(what, 'no finite value solves its equation');
}

export interface Minimum {
  at: number;
  value: number;
}

const GOLDEN = (3 - Math.sqrt(5)) / 2;

function goldenSection(f: RealFunction, from: number, to: number, steps: number): Minimum {
  let [a, b] = [from, to];
  let at = a + GOLDEN * (b - a);
  let value = f(at);
  for (let step = 0; step < steps; step++) {
    const x = b - GOLDEN * (b - a);
    const fx = f(x);
    if (fx < value) [a, at, value] = [at, x, fx];
    else [a, b] = [x, a];
  }
  return { at, value };
}

/**
 * The least value on an interval. Every dip of a grid is refined, so `f` need not be convex. A gain
 * within rounding error does not count, which keeps a minimum at an end exactly there.
 */
export function minimise(
  f: RealFunction,
  low: number,
  high: number,
  cells = 24,
  steps = 36,
): Minimum {
  const xs = Array.from({ length: cells + 1 }, (_, i) =>
    i === cells ? high : low + ((high - low) * i) / cells,
  );
  const ys = xs.map((x) => f(x));
  const least = ys.lastIndexOf(Math.min(...ys));
  let best = { at: xs[least], value: ys[least] };
  for (let i = 0; i <= cells; i++) {
    const [left, right] = [Math.max(0, i - 1), Math.min(cells, i + 1)];
    if ((left < i && ys[i] > ys[left]) || (i < right && ys[i] >= ys[right])) continue;
    const found = goldenSection(f, xs[left], xs[right], steps);
    if (found.value + 8 * Number.EPSILON * Math.abs(found.value) < best.value) best = found;
  }
  return best;
}

/** ln(eˣ + eʸ), where the powers themselves would underflow. */
export function logSum(x: number, y: number): number {
  const most = Math.max(x, y);
  return Number.isFinite(most) ? most + Math.log1p(Math.exp(Math.min(x, y) - most)) : most;
}

/** A law with one peak on the whole numbers from `low` to `high`. */
export interface Law {
  low: number;
  high: number;
  /** A value near the peak. */
  centre: number;
  /** P(k + 1) ÷ P(k). */
  ratio: RealFunction;
}

const NEGLIGIBLE = 1e-15;

/** The mean of `f`. Weights are built outwards from the peak, so no factorial is ever formed. */
export function expectation({ low, high, centre, ratio }: Law, f: RealFunction): number {
  const start = Math.max(low, Math.min(high, Math.round(centre)));
  let mass = 1;
  let total = f(start);
  for (let k = start, weight = 1; k < high && weight > NEGLIGIBLE; k++) {
    weight *= ratio(k);
    mass += weight;
    total += weight * f(k + 1);
  }
  for (let k = start - 1, weight = 1; k >= low && weight > NEGLIGIBLE; k--) {
    weight /= ratio(k);
    mass += weight;
    total += weight * f(k);
  }
  return total / mass;
}

/** The number of marked items among those drawn without replacement. */
export function hypergeometric(items: number, marked: number, drawn: number): Law {
  return {
    low: Math.max(0, marked + drawn - items),
    high: Math.min(marked, drawn),
    centre: (marked * drawn) / items,
    ratio: (k) => ((marked - k) * (drawn - k)) / ((k + 1) * (items - marked - drawn + k + 1)),
  };
}

/** ∫ x^(−a) dx from `from` to `to`, without a loss of digits near a = 1. */
export function powerIntegral(from: number, to: number, a: number): number {
  const span = Math.log(to / from);
  return a === 1 ? span : (from ** (1 - a) * Math.expm1((1 - a) * span)) / (1 - a);
}

/** Σ r^(−a) for r from 1 to n, by Euler and Maclaurin. An infinite n gives Riemann's ζ(a). */
export function harmonic(n: number, a: number): number {
  const direct = Math.min(n, 1000);
  let total = 0;
  for (let r = direct; r >= 1; r--) total += r ** -a;
  if (n === direct) return total;
  const edge = (x: number): number => x ** -a / 2 - (a * x ** (-a - 1)) / 12;
  return total + powerIntegral(direct, n, a) + edge(n) - edge(direct);
}
