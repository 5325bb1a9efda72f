// Hosanagar and Tan, Figures 5 to 11, from their model of caches of 500 and 400 among 5,000 objects.
import { runModel } from 'coopcache';
import { points, showFigure, steps, tried } from './common.js';

const solve = (parameters) =>
  runModel('duplication', { objects: 5000, size: '500/400', ...parameters });
const show = (figure, note, chart) =>
  showFigure(`duplication-${figure}`, 'model', {
    title: `Hosanagar and Tan, Figure ${figure}; ${note}`,
    ...chart,
  });

const delay = steps(0, 1, 0.05);
const byDelay = (results, figure) => points(results, (result) => result.delay, figure);
const x = { label: 'Delay D' };
const share = { label: "Cache 2's best region, L2 ÷ R2" };

async function byAlpha(parameters, figure) {
  const series = [];
  for (const alpha of tried([0.85, 0.9, 0.95])) {
    const line = byDelay(await solve({ alpha, delay, ...parameters }), figure);
    series.push({ label: `α = ${alpha}`, line });
  }
  return { x, y: share, series };
}

await show(5, 'against plain LRU', await byAlpha({}, ({ optimal }) => optimal / 400));

const atRegion = async (region) =>
  byDelay(await solve({ alpha: 0.95, delay, region }), ({ approximate }) => approximate[1]);
const [best, unmonitored] = [await solve({ alpha: 0.95, delay }), await atRegion('500/400')];
const latencies = (zero, label, figure) => ({
  x,
  y: { label: "Cache 2's latency" },
  series: [
    { label: 'zero duplication', line: zero },
    { label: 'unmonitored', line: unmonitored },
    { label, line: byDelay(best, figure) },
  ],
});
await show(
  6,
  'α = 0.95, against plain LRU',
  latencies(await atRegion('500/0'), 'optimal', ({ optimalLatency }) => optimalLatency),
);

/** Both caches' best responses, with L1 across and L2 up. */
const responsesOf = ({ responses: [first, second] }, suffix = '') => [
  { label: `best L1${suffix}`, line: first.map(({ other, best }) => ({ x: best, y: other })) },
  { label: `best L2${suffix}`, line: second.map(({ other, best }) => ({ x: other, y: best })) },
];
async function showResponses(figure, note, parameters) {
  const results = await solve({ ...parameters, curves: 21 });
  const dots = results.flatMap(({ equilibria }) => equilibria.map(([x, y]) => ({ x, y })));
  const curves = results.flatMap((result) => responsesOf(result, `, D = ${result.delay}`));
  await show(figure, note, {
    x: { label: 'L1' },
    y: { label: 'L2' },
    series: [...curves, { label: 'equilibrium', dots }],
  });
}
await showResponses(7, 'α = 0.9', { alpha: 0.9, delay: 0.5 });
// The paper's text gives no parameters for Figure 8. With these, L1 falls as D rises.
await showResponses(8, 'α = 0.4, caches of 1,500 and 1,400', {
  alpha: 0.4,
  size: '1500/1400',
  delay: [0.66, 0.72],
});

await show(
  9,
  'α = 0.95, both caches choose',
  latencies(
    await atRegion('0/0'),
    'equilibrium',
    ({ equilibriumLatency }) => equilibriumLatency[1],
  ),
);

const byOverlap = await solve({ alpha: 0.95, delay: 0.4, overlap: steps(0, 400, 10) });
const correlatedShare = ({ correlated }) => correlated.optimal / 400;
await show(10, 'α = 0.95, D = 0.4', {
  x: { label: 'Correlation l' },
  y: share,
  series: [
    { label: 'α = 0.95', line: points(byOverlap, ({ overlap }) => overlap, correlatedShare) },
  ],
});
await show(11, 'l = 40', await byAlpha({ overlap: 40 }, correlatedShare));
