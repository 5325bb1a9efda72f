import { expect, it } from 'vitest';
import { readTrace } from '../../../src/index.js';
import { learnTraffic } from '../../../src/proxy/learn/learn.js';
import { squidReading } from '../../../src/proxy/squid/reading.js';
import { NEVER_STALE } from '../../../src/trace/http.js';
import { objectUrl } from '../../../src/trace/trace.js';
import { scratchFile } from '../../helpers/files.js';

const SQUID = [
  [100, 1000, 'a'],
  [900, 2000, 'a'],
  [50, 500, 'b'],
  [200, 2000, 'a'],
]
  .map(
    ([ms, bytes, name], i) =>
      `${1e9 + 10 * i}.000 ${ms} 10.0.0.1 TCP_MISS/200 ${bytes} GET http://h/${name} - HIER_DIRECT/h -\n`,
  )
  .join('');

async function learnt(text: string, options = {}) {
  return learnTraffic(await readTrace(scratchFile('a.log', text), options), squidReading).trace;
}

it.each([
  [undefined, [200, 50], [100, 50]],
  ['median', [200, 50], [100, 50]],
  ['largest', [900, 50], [100, 50]],
  ['10ms+1000B/s', [2010, 510], [2010, 510]],
])('follows --origin-time %s, with one object for each URL', async (originTime, times, answers) => {
  for (const sizeRule of ['largest', 'versions']) {
    const trace = await learnt(SQUID, { originTime, sizeRule });
    expect([...trace.object]).toEqual([0, 0, 1, 0]);
    expect([trace.counts.objects, objectUrl(trace, 1)]).toEqual([2, 'http://h/b']);
    expect([...trace.sizeBytes]).toEqual([2000, 500]);
    expect([...trace.originTimeMs]).toEqual(times);
    expect([...trace.http.answerMs]).toEqual(answers);
  }
});

it('learns from a list that has only clients and URLs', async () => {
  const { http, sizeBytes, originTimeMs } = await learnt('client,url\nc,/a\nc,/a\n');
  expect([...sizeBytes, ...originTimeMs, ...http.answerMs]).toEqual([1, 1, 0]);
  expect([...http.storable, ...http.lifetimeS]).toEqual([1, NEVER_STALE]);
  expect([...http.facts, ...http.bodyBytes]).toEqual([1, 1, 1, 1]);
});
