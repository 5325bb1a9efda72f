// Each model against the replay of its own synthetic workload. With 48,000 measured requests a
// share's standard error is about 0.002, so 0.01 is allowed where a model is all but exact.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { generateTrace, replay } from '../../src/index.js';
import { nameAt } from '../../src/support/interner.js';
import { scratchFile } from '../helpers/files.js';
import { TABLE_V } from './printed.js';
import { expectNear, solve, sum } from './solve.js';

const checked = async (name, parameters, requests = 60_000) =>
  (await solve(name, parameters, { check: true, requests })).check.figures;

test.each([
  ['lru', { objects: 2000, zipf: 0.8, size: '8KB', lengths: '10/30/200' }, 0.01],
  ['random', { objects: 20_000, zipf: 1.7, size: 25 }, 0.01],
  ['random', { objects: 500, geometric: 0.95, size: 30, evict: 'fifo' }, 0.01],
  ['random', { objects: 5000, size: '25/25/25' }, 0.015],
  ['random', { objects: 5000, size: '25/50', evict: 'lru/random', fanout: 2 }, 0.015],
  ['random', { objects: 5000, size: '25/50', evict: 'random/lru', fanout: 2 }, 0.015],
  ['sharing', { objects: 1000, zipf: '0.75/0.5/1', size: '640/300/640', lengths: '5/15' }, 0.015],
  ['selfish', { objects: 100, zipf: 0.9, size: 20, rate: '1/2', offset: '0/10' }, 0.02],
  ['browser', { objects: 1000, size: 40, proxy: 200, alpha: 0.7, region: 15 }, 0.015],
  ['duplication', { objects: 5000, alpha: 0.7, region: '500/400' }, 0.01],
  ['duplication', { objects: 5000, alpha: 0.7, region: '500/0' }, 0.02],
])('%s %j', async (name, parameters, tolerance) => {
  const figures = await checked(name, parameters);
  expect(figures.length).toBeGreaterThan(0);
  for (const { model, replay: replayed, error } of figures) {
    expectNear(model, replayed, tolerance);
    expect(error).toBe(model - replayed);
  }
});

test('a replay shows mistreatment, and the selfish model overstates it', async () => {
  /** The quiet caches' cost over their cost alone, and the last cache's. */
  const costRatios = async (rate, requests) => {
    const figures = await checked('selfish', { zipf: 0.9, size: 50, rate, delay: 0.7 }, requests);
    const cost = (side, name) =>
      sum(figures.filter(({ figure }) => name.test(figure)).map((row) => row[side]));
    const ratio = (side, caches) =>
      cost(side, new RegExp(`${caches} latency$`)) /
      cost(side, new RegExp(`${caches} latency alone`));
    return {
      model: [ratio('model', '[123]'), ratio('model', '4')],
      replay: [ratio('replay', '[123]'), ratio('replay', '4')],
    };
  };
  const [equal, unequal] = [await costRatios('1', 50_000), await costRatios('1/1/1/100', 400_000)];
  expectNear([...equal.replay, ...equal.model], [0.78, 0.78, 0.78, 0.78], 0.02);
  // The quiet caches have 9,000 measured requests together, which gives a standard error near 0.02.
  expectNear(unequal.replay[0], 1.05, 0.05);
  expectNear(unequal.replay[1], 0.71, 0.01);
  expect(unequal.model[0]).toBeGreaterThan(unequal.replay[0] + 0.05);
});

test('a replay of shared lists gives Table V, and not the 0.501 of Table I', async () => {
  const hitsOfRank1 = async (skew) => {
    const trace = await generateTrace('zipf', { objects: 1000, skew, requests: 60_000 });
    const [caches, outcomes] = [trace.counts.clients, scratchFile('outcomes.csv', '')];
    await replay(trace, { caches, size: 8, policy: 'shared', assign: 'round-robin', outcomes });
    const lists = Array.from({ length: caches }, () => ({ hits: 0, all: 0 }));
    const lines = readFileSync(outcomes, 'utf8').trim().split('\n').slice(1);
    lines.forEach((line, i) => {
      if (!nameAt(trace.urls, trace.url[trace.object[i]]).endsWith('/1')) return;
      lists[trace.client[i]].all++;
      lists[trace.client[i]].hits += Number(line.includes('local'));
    });
    return lists.map(({ hits, all }) => ({ hit: hits / all, noise: Math.sqrt(0.25 / all) }));
  };
  (await hitsOfRank1('0.75/0.5/1')).forEach(({ hit, noise }, list) =>
    expectNear(hit, TABLE_V[list][4], 3 * noise),
  );
  const [{ hit, noise }] = await hitsOfRank1('0.75/0.5');
  expectNear(hit, 0.356, 3 * noise);
});
