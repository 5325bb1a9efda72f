import { expect } from 'vitest';
import { generateTrace, readTrace, replay } from '../../../src/index.js';
import { fixture } from '../../helpers/files.js';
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

test('a worker gives the same estimates from a sample', async () => {
  const { url } = await redisServer();
  await workerHere(url);
  const trace = await readTrace(fixture('squid/web/single-24MB/c1.log.gz'), { sample: '50%' });
  const options = { proxy: 'none,squid', size: '24MB', policy: 'icp', threads: 1 };
  const local = await replay(trace, options);
  expect(local.runs[0].sampling.hitRatio.low).toBeGreaterThan(0);
  expect(await replay(trace, { ...options, ...watched(url).options })).toEqual(local);
});
