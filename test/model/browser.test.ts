import { expect, test } from 'vitest';
import { expectNear, solve } from './solve.js';

test('w(n, R) where its product telescopes', async () => {
  // At α = 1/2 each factor is k ÷ (k + 1).
  const { alone } = await solve('browser', { objects: 20, size: 5, proxy: 4, alpha: 0.5 });
  expectNear([alone.exact, alone.approximate], [(15 / 20) * (16 / 21), 0.75 ** 2], 1e-14);
});

test('for one user, global LRU is one LRU order over the proxy and then the browser', async () => {
  const options = { objects: 40, clients: 1, alpha: 0.7, delay: 0.3 };
  const w = async (size) => (await solve('browser', { ...options, size, proxy: 1 })).alone.exact;
  const { globalLru } = await solve('browser', { ...options, size: 6, proxy: 9 });
  expectNear(globalLru.proxy.exact, 0.3 * (1 - (await w(9))), 1e-14);
  expectNear(globalLru.origin.exact, await w(15), 1e-14);
});

test('full duplication is the base case, and no duplication is the sum of A5', async () => {
  const { alone, lPolicy } = await solve('browser', {
    objects: 4,
    size: 1,
    proxy: 1,
    alpha: 0.5,
    delay: 0.2,
  });
  expectNear(lPolicy.full.exact, (0.2 / 4 + 3 / 4) * alone.exact, 1e-14);
  // The proxy has the newest object with the chance 1/4, and the browser then keeps the second.
  expectNear(
    lPolicy.none.exact,
    0.2 / 4 + (2 / 4) * ((3 / 4) * (4 / 5) + (1 / 4) * (3 / 5)),
    1e-14,
  );
});

test('the approximations close in on the exact figures at a million objects', async () => {
  const result = await solve('browser', { objects: 1e6, size: 5000, proxy: 1e5, delay: 0.8 });
  const pairs = [
    result.alone,
    ...Object.values(result.globalLru),
    ...Object.values(result.lPolicy),
  ];
  for (const { exact, approximate } of pairs) expectNear(exact, approximate, 1e-5);
  const { full, none, partial } = result.lPolicy;
  expect(partial.exact).toBeLessThanOrEqual(Math.min(full.exact, none.exact));
});
