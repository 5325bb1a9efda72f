// Laoutaris et al., Figures 14 and 15: three caches lie together and keep single copies. The fourth
// lies at a distance, and keeps a copy of what they serve with the chance q.
import { experiment, points, showFigure } from './common.js';

const run = await experiment('zipf', { objects: 1000, skew: 0.9, requests: 4e5 });
const distances = [0, 0.1, 0.25, 0.5, 0.75, 1];
const delay = distances.map((distance) => `0/0/0/${distance}`);
const outlierAt = new Map();
for (const q of [0, 0.1, 0.5, 1]) {
  const runs = await run({ size: 250, delay, policy: `selfish:q=0/0/0/${q}` });
  outlierAt.set(
    q,
    runs.map(({ caches }) => caches[3]),
  );
}
const line = (q, figure) => points(outlierAt.get(q), (_, i) => distances[i], figure);

const x = { label: "The outlier's delay D" };
await showFigure('selfish-14', 'synthetic', {
  title: 'Laoutaris et al., Figure 14',
  x,
  y: { label: "The outlier's cost over its cost at q = 1" },
  series: [...outlierAt.keys()].map((q) => ({
    label: `q = ${q}`,
    line: line(q, ({ latency }, i) => latency / outlierAt.get(1)[i].latency),
  })),
});
// The paper's virtual cache has q = 1, and may or may not count on the peers.
await showFigure('selfish-15', 'synthetic', {
  title: 'Laoutaris et al., Figure 15',
  x,
  y: { label: "The outlier's latency" },
  series: [
    { label: 'q = 0', line: line(0, ({ latency }) => latency) },
    { label: 'virtual, with peers', line: line(1, ({ latency }) => latency) },
    { label: 'virtual, alone', line: line(1, ({ latencyAlone }) => latencyAlone) },
  ],
});
