// Laoutaris et al., Figures 3, 5 and 6: one overactive cache shapes what the others keep.
// Their costs of 0, t_r and 2 are a delay of t_r / 2.
import { runModel } from 'coopcache';
import { experiment, points, printTable, showFigure, steps, tried } from './common.js';

const sizes = steps(10, 90, 20);
const quietOf = ({ caches }) =>
  (caches[0].costRatio + caches[1].costRatio + caches[2].costRatio) / 3;
const activeOf = ({ caches }) => caches[3].costRatio;

const byRate = [];
const rows = [];
for (const rate of tried([1, 10, 100])) {
  const demand = { objects: 100, rate: `1/1/1/${rate}` };
  const run = await experiment('zipf', { ...demand, skew: 0.9, requests: 1e6 });
  const delay = '0.5,0.7';
  const replayed = await run({ size: sizes, delay, policy: 'selfish' });
  const model = await runModel('selfish', { ...demand, zipf: 0.9, size: steps(5, 90, 5), delay });
  byRate.push({ rate, replayed, model });
  for (const result of await run({ size: 50, delay, policy: 'selfish,selfish:ps=0,selfish:l2' })) {
    const [quiet, active] = [quietOf(result), activeOf(result)];
    rows.push({ rate, policy: result.policy, t_r: `${2 * result.delay}`, quiet, active });
  }
}
printTable('Cost over the cost alone, with caches of 50', rows);

function series(label, { model, replayed }, delay, figure) {
  const at = (results) => results.filter((result) => result.delay === delay);
  return {
    label,
    line: points(at(model), ({ size }) => size[0], figure),
    dots: points(at(replayed), ({ sizeBytes }) => sizeBytes[0], figure),
  };
}

const x = { label: 'Cache size, of 100 objects' };
await showFigure('selfish-3', 'both', {
  title: 'Laoutaris et al., Figure 3; t_r = 1',
  x,
  y: { label: "The group's latency" },
  series: byRate.map((each) => series(`rate ${each.rate}`, each, 0.5, ({ latency }) => latency)),
});
for (const [figure, delay] of Object.entries({ 5: 0.5, 6: 0.7 })) {
  await showFigure(`selfish-${figure}`, 'both', {
    title: `Laoutaris et al., Figure ${figure}; t_r = ${2 * delay}`,
    x,
    y: { label: 'Cost over the cost alone' },
    series: [
      series('equal rates', byRate[0], delay, quietOf),
      ...byRate
        .slice(1)
        .flatMap((each) => [
          series(`quiet, rate ${each.rate}`, each, delay, quietOf),
          series(`active, rate ${each.rate}`, each, delay, activeOf),
        ]),
    ],
  });
}
