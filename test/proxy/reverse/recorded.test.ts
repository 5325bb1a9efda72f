import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readTrace, replay } from '../../../src/index.js';
import { loggedOutcomes } from '../../../src/proxy/learn/logged.js';
import { fixture } from '../../helpers/files.js';

describe.each([
  ['nginx', 0.12, { inactive: '60m' }],
  ['varnish', 0.06, {}],
])("from one %s's log with headers", async (proxy, byteGap, settings) => {
  const truths = JSON.parse(readFileSync(fixture(`${proxy}/truth.json`), 'utf8'));
  const trace = await readTrace(fixture(`${proxy}/single-24MB.log.gz`));

  test.each(Object.entries(truths))('%s is predicted', async (_, truth) => {
    const { sizeBytes, servers, requests, outcomes, origin } = truth;
    const { runs } = await replay(trace, {
      ...{ proxy, caches: sizeBytes.length, size: sizeBytes[0], assign: 'spread', ...settings },
      policy: servers ? `carp:hash=${proxy}:names=${servers.join('/')}` : 'isolated',
    });
    const [{ requests: predicted, http }] = runs;
    const gap = (count, real) => Math.abs(count / trace.counts.requests - real / requests);
    expect(gap(predicted.local + predicted.peer, outcomes.local)).toBeLessThan(0.015);
    expect(gap(http.originRequests, origin.requests)).toBeLessThan(0.015);
    expect(Math.abs(http.originBytes / origin.bodyBytes - 1)).toBeLessThan(byteGap);
  });

  test('the logged outcomes count whole fetches, as the origin did', () => {
    const [{ originBytes }] = loggedOutcomes(trace);
    const real = truths['single-24MB'].origin.bodyBytes;
    expect(Math.abs(originBytes / real - 1)).toBeLessThan(byteGap);
  });
});
