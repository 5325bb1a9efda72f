import { describe, expect, it } from 'vitest';
import { readTrace, replay } from '../../../src/index.js';
import { fixture } from '../../helpers/files.js';

const REQUESTS = 20_000;
const PEERS = '127.0.0.11,127.0.0.12,127.0.0.13';
const TOLERANCE_POINTS = { 'squid-disk': 0.15, 'squid-memory': 0.6 };

const RECORDINGS = [
  ['disk-single', 1, 'squid-disk', '8MB', { local: 5958, peer: 0, origin: 14042 }],
  ['disk-icp', 3, 'squid-disk', '4MB', { local: 4476, peer: 2200, origin: 13324 }],
  ['memory-single', 1, 'squid-memory', '8MB', { local: 7504, peer: 0, origin: 12496 }],
  ['memory-icp', 3, 'squid-memory', '4MB', { local: 4869, peer: 2513, origin: 12618 }],
] as const;

describe.each(RECORDINGS)('the recording %s', (name, caches, storage, size, counts) => {
  async function replayed() {
    const logs = ['c1', 'c2', 'c3']
      .slice(0, caches)
      .map((cache) => fixture(`squid/recorded/${name}/${cache}.log.gz`));
    const trace = await readTrace(logs, { peer: PEERS });
    return replay(trace, { assign: 'by-file', policy: 'icp', storage, size });
  }

  it("is read with Squid's own counts", async () => {
    const { trace, logged } = await replayed();
    expect(trace.requests).toBe(REQUESTS);
    expect(logged?.requests).toEqual(counts);
  });

  it(`is predicted to within ${TOLERANCE_POINTS[storage]} point`, async () => {
    const [{ requests }] = (await replayed()).runs;
    for (const outcome of ['local', 'peer', 'origin'] as const) {
      const gap = (100 * Math.abs(requests[outcome] - counts[outcome])) / REQUESTS;
      expect(gap, outcome).toBeLessThanOrEqual(TOLERANCE_POINTS[storage]);
    }
  });
});
