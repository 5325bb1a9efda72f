// Laoutaris et al., Figure 18, at the three cache sizes and three speeds of their Table 1. The outlier
// tunes q as it moves. A reduction is against the better (min) or the worse (max) of q = 0 and q = 1.
import { drawFigure, printTable, tried } from './common.js';
import { controller, reductions, SIZES, SPEEDS } from './moving-outlier.js';

const skews = tried([0, 0.5, 0.75, 1]);
for (const { speed, period } of tried(SPEEDS)) {
  const rows = [];
  const bySize = [];
  for (const { size, gain } of tried(SIZES)) {
    // The paper gives no starting level. A fixed 0.5 shows how much comes from starting there.
    const schemes = {
      'from 0.5': controller(0.5, gain, period),
      'from 0': controller(0, gain, period),
      'from 1': controller(1, gain, period),
      'from 0.5, by request': `${controller(0.5, gain, period)}:average=request`,
      'hard switch': `q=0/0/0/1:adapt=none/none/none/switch:period=${period}`,
      'fixed 0.5': 'q=0/0/0/0.5',
    };
    const bySkew = [];
    for (const skew of skews) {
      const results = await reductions({ size, speed, skew }, Object.values(schemes));
      bySkew.push(results[0]);
      for (const against of ['min', 'max']) {
        const cells = Object.keys(schemes).map((name, i) => [name, results[i][against].text]);
        rows.push({ against, size, skew: `${skew}`, ...Object.fromEntries(cells) });
      }
    }
    bySize.push({ size, bySkew });
  }
  printTable(
    `The outlier's cost reduction in % at speed ${speed}, with 95% intervals`,
    rows.sort((a, b) => b.against.localeCompare(a.against)),
  );
  for (const [against, which] of Object.entries({ min: 'better', max: 'worse' })) {
    await drawFigure(`selfish-18-${against}-speed-${speed}`, 'synthetic', {
      title: `Laoutaris et al., Figure 18; the controller from q = 0.5, at speed ${speed}; bands are 95% intervals`,
      x: { label: 'Zipf exponent' },
      y: { label: `Cost reduction against the ${which} static scheme (%)` },
      series: bySize.map(({ size, bySkew }) => ({
        label: `C = ${size}`,
        line: bySkew.map((result, i) => ({ x: skews[i], ...result[against].band })),
      })),
    });
  }
}
