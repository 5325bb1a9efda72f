import fc from 'fast-check';
import { expect, test } from 'vitest';
import { replay } from '../../src/index.js';
import { carpHash } from '../../src/policy/hash/carp.js';
import { parametersJson } from '../../src/run/identity.js';
import { cases, urlOf, variedCases } from '../helpers/cases.js';
import { total } from '../helpers/reference.js';
import { referenceTwoExit } from '../helpers/reference-two-exit.js';
import { run, traceOf } from '../helpers/run.js';

function homesOf({ sizes, capacities }) {
  const peers = capacities.map((bytes, c) => ({
    name: `cache${c + 1}`,
    weight: total(capacities) > 0 ? bytes : 1,
    state: 'up',
  }));
  const homeOf = carpHash(peers, 'squid');
  return sizes.map((_, object) => homeOf(Buffer.from(urlOf(object))));
}

test.each([
  ['server', 'directory'],
  ['server', 'hash'],
  ['none', 'directory'],
])('refresh=%s by %s equals the reference, request for request', (refresh, by) => {
  fc.assert(
    fc.property(fc.oneof(cases, variedCases), (given) => {
      const example = { ...given, evict: undefined };
      const [limits] = example.limitSets;
      const dup = limits.map((limit, c) => limit / (example.capacities[c] || 1)).join('/');
      const homes = by === 'hash' ? homesOf(example) : undefined;
      expect(run(example, `two-exit:dup=${dup}:by=${by}:refresh=${refresh}`).rows).toEqual(
        referenceTwoExit(example, { limits, refresh, homes }).map((o, i) => [
          i + 1,
          o.cache + 1,
          o.outcome,
          o.server + 1 || null,
        ]),
      );
    }),
  );
});

test.each([
  // Cache 1 has room for three objects, and serves a to cache 2 after it has taken a, b and c.
  ['the duplication region', 1, 'd', 'local', 'peer'],
  ['the exclusive region', 1 / 3, 'd', 'local', 'peer'],
  // It goes no further than the newest end of the exclusive region, so c outlasts it.
  ['the exclusive region only', 1 / 3, 'de', 'peer', 'peer'],
])('a served copy moves within %s', (_, dup, later, withRefresh, without) => {
  const example = {
    requests: [...`abca${later}a`].map((name, i) => ({
      cache: i === 3 ? 1 : 0,
      object: 'abcde'.indexOf(name),
    })),
    sizes: [1, 1, 1, 1, 1],
    times: [1, 1, 1, 1, 1],
    capacities: [3, 3],
    warmups: [0, 0],
  };
  const last = (refresh) => run(example, `two-exit:dup=${dup}/1:refresh=${refresh}`).rows.at(-1)[2];
  expect([last('server'), last('none')]).toEqual([withRefresh, without]);
});

test('the default rule leaves the parameters as release 0.1 stored them', async () => {
  const trace = await traceOf([[0, 1, 'a']]);
  const stored = async (policy) =>
    parametersJson((await replay(trace, { policy, caches: 2, size: 100 })).runs[0]);
  const released = '{"dup":[0.5,0.5],"by":"directory"}';
  expect(await stored('two-exit')).toBe(released);
  expect(await stored('two-exit:refresh=none')).toBe(released);
  expect(await stored('two-exit:refresh=server')).toBe(
    '{"dup":[0.5,0.5],"by":"directory","refresh":"server"}',
  );
  await expect(stored('two-exit:refresh=all')).rejects.toThrow(/two-exit:refresh.*all/);
});
