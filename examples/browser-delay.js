// Tan, Ji and Mookerjee: delay against L, for 20 clients with browsers of 50 under a proxy of 400.
// Their supplement has the formulas and the simulation, but no figure.
import { runModel } from 'coopcache';
import { experiment, points, showFigure, tried } from './common.js';

const regions = tried([0, 5, 10, 25, 50]);
const demand = { objects: 2000, alpha: 0.8 };
const run = await experiment('age', { ...demand, caches: 20, requests: 4e5 });
const replayed = (settings) =>
  run({
    ...{ caches: 1, size: 400, delay: '0.2,0.8' },
    policy: regions.map((L) => `browser:size=50:dup=${L / 50}${settings}`),
  });
const [refilled, real] = [await replayed(':refill:sees=all'), await replayed('')];

const series = [];
for (const delay of [0.2, 0.8]) {
  const model = await runModel('browser', {
    ...demand,
    size: 50,
    proxy: 400,
    delay,
    region: regions,
  });
  const dots = (runs) =>
    points(
      runs.filter((result) => result.delay === delay),
      (_, i) => regions[i],
      ({ latency }) => latency,
    );
  series.push(
    {
      label: `paper's, D = ${delay}`,
      line: points(
        model,
        ({ region }) => region,
        ({ lPolicy }) => lPolicy.partial.exact,
      ),
      dots: dots(refilled),
    },
    { label: `real, D = ${delay}`, dots: dots(real) },
  );
}
await showFigure('browser', 'both', {
  title: "Tan, Ji and Mookerjee's L-policy",
  x: { label: 'L, of a browser of 50' },
  y: { label: 'Latency' },
  series,
});
