import { expect } from 'vitest';
import { generateTrace, replay } from '../../../src/index.js';
import { redisServer, test, watched, workerHere } from './cluster.js';

test('a worker gives the same runs under a proxy', async () => {
  const { url } = await redisServer();
  await workerHere(url);
  const trace = await generateTrace('web', { requests: 3000, objects: 1000, lifetime: '2min' });
  const options = {
    proxy: 'none,squid',
    size: '2MB',
    memory: '1MB',
    storage: 'squid,bytes',
    policy: 'icp,carp,digest',
    threads: 1,
  };
  const local = await replay(trace, options);
  expect(local.runs.at(-1).http.revalidated).toBeGreaterThan(0);
  expect(await replay(trace, { ...options, ...watched(url).options })).toEqual(local);
});
