import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generateTrace, readTrace, replay } from '../../src/index.js';
import { cases } from '../helpers/cases.js';
import { scratchFile } from '../helpers/files.js';
import { referenceCache, total } from '../helpers/reference-caches.js';
import { run } from '../helpers/run.js';

/** One proxy. A browser is a list of objects, newest first; under `refill`, its whole history. */
function referenceBrowsers({ requests, sizes, capacities }, { size, limit, refill, seesAll }) {
  const proxy = referenceCache('lru', capacities[0], sizes);
  const bytes = (objects) => total(objects.map((object) => sizes[object]));
  const droppable = (object) => limit < size && proxy.find(object) !== undefined;
  const fitting = (objects) => objects.filter((_, i) => bytes(objects.slice(0, i + 1)) <= size);
  const [newest, older] = [[], []];
  return requests.map(({ client, object }) => {
    const all = [...(newest[client] ??= []), ...(older[client] ??= [])];
    const held = refill
      ? fitting(all.filter((o, i) => bytes(all.slice(0, i + 1)) <= limit || !droppable(o)))
      : all;
    const outcome = held.includes(object) ? 'local' : proxy.find(object) ? 'peer' : 'origin';
    if (outcome !== 'local' || seesAll) proxy[proxy.find(object) ? 'use' : 'store'](object);
    if (sizes[object] > size) return outcome;
    newest[client] = [object, ...newest[client].filter((o) => o !== object)];
    older[client] = older[client].filter((o) => o !== object);
    while (!refill && bytes(newest[client]) > limit) {
      const leaving = newest[client].pop();
      if (!droppable(leaving)) older[client].unshift(leaving);
    }
    while (!refill && bytes([...newest[client], ...older[client]]) > size) older[client].pop();
    return outcome;
  });
}

/** The case's caches become the clients of one proxy. */
const underOneProxy = cases.map((given) => ({
  ...given,
  requests: given.requests
    .slice(0, 300)
    .map(({ cache, object }) => ({ cache: 0, client: cache, object })),
  sizes: given.sizes.map((bytes) => 1 + (bytes % 7)),
  capacities: [40],
  warmups: [0],
}));

test.each([false, true])('with refill=%s it equals the reference', (refill) => {
  fc.assert(
    fc.property(
      underOneProxy,
      fc.constantFrom(0, 5, 10, 20),
      fc.boolean(),
      (example, limit, seesAll) => {
        const { rows, result } = run(
          example,
          `browser:size=20:dup=${limit / 20}:refill=${refill}:sees=${seesAll ? 'all' : 'misses'}`,
        );
        expect(rows.map((row) => row[2])).toEqual(
          referenceBrowsers(example, { size: 20, limit, refill, seesAll }),
        );
        expect(result.caches[0].storedBytes).toBeLessThanOrEqual(result.caches[0].capacityBytes);
      },
    ),
  );
});

test('with full duplication it is a tree of a leaf for each client, for thousands of clients', async () => {
  const trace = await generateTrace('zipf', {
    caches: 3000,
    objects: 400,
    requests: 30_000,
    sizes: 'lognormal',
  });
  const [browser] = (await replay(trace, { caches: 1, size: '2MB', policy: 'browser:size=100KB' }))
    .runs;
  const [tree] = (
    await replay(trace, {
      caches: 3000,
      assign: 'round-robin',
      size: '100KB',
      policy: 'tree:size=2MB',
    })
  ).runs;
  expect(browser).toMatchObject({
    requests: tree.requests,
    bytes: tree.bytes,
    latency: tree.latency,
    storedBytes: tree.storedBytes,
    details: { browsers: 3000 },
  });
  expect(browser.caches[0].mistreated).toBe(false);
});

test('a log without clients is refused', async () => {
  await expect(
    replay(await readTrace(scratchFile('ids.txt', '1 1 10\n2 1 10\n')), { policy: 'browser' }),
  ).rejects.toThrow('browser needs clients');
});
