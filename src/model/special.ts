import { createRequire } from 'node:module';

/** ln Γ(x) for a positive x, good to about 10⁻¹⁰. jStat has no types. */
export const { gammaln: logGamma } = createRequire(import.meta.url)('jstat') as {
  gammaln: (x: number) => number;
};
