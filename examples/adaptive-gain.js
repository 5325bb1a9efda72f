// Laoutaris et al., Figure 21: how much the controller's gain matters. The paper plots the outlier's
// cost, and this plots its reduction, which also shows whether the controller beats the static schemes.
import { drawFigure, printTable, tried } from './common.js';
import { controller, reductions, SIZES, SPEEDS } from './moving-outlier.js';

const [{ size }, { speed, period }] = [SIZES[0], SPEEDS[0]];
const gains = tried([0.01, 0.1, 0.3, 1]);
const schemes = gains.map((gain) => controller(0.5, gain, period));
const bySkew = [];
for (const skew of tried([0.2, 0.6, 0.9])) {
  bySkew.push({ skew, results: await reductions({ size, speed, skew }, schemes) });
}
printTable(
  "The outlier's cost reduction in % against the better static scheme, with 95% intervals",
  bySkew.map(({ skew, results }) => ({
    skew: `${skew}`,
    ...Object.fromEntries(results.map(({ min }, i) => [`gain ${gains[i]}`, min.text])),
  })),
);
await drawFigure('selfish-21', 'synthetic', {
  title: `Laoutaris et al., Figure 21; from q = 0.5, C = ${size}, speed ${speed}; bands are 95% intervals`,
  x: { label: "The controller's gain", log: true },
  y: { label: 'Cost reduction against the better static scheme (%)' },
  series: bySkew.map(({ skew, results }) => ({
    label: `Zipf ${skew}`,
    line: results.map(({ min }, i) => ({ x: gains[i], ...min.band })),
  })),
});
