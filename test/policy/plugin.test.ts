import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { coopcache, fixture, fromRoot, scratch, scratchFile } from '../helpers/files.js';

// The scratch folder stands for a user's project that has installed the package.
mkdirSync(join(scratch, 'node_modules'));
symlinkSync(fromRoot(''), join(scratch, 'node_modules/coopcache'), 'junction');
scratchFile('package.json', '{ "type": "module" }');
scratchFile('access.log', readFileSync(fixture('squid/recorded/disk-single/c1.log.gz')));
const [policy, program] = [
  ...readFileSync(fromRoot('docs/adding-a-policy.md'), 'utf8').matchAll(/```js\n(.*?)```/gs),
].map((match) => match[1]);
scratchFile('neighbour.js', policy);

const replayWith = (plugin, policies) =>
  coopcache([
    'replay',
    'access.log',
    '--plugin',
    plugin,
    '--policy',
    policies,
    '--caches',
    '2',
    '--threads',
    '2',
    '--no-db',
    '--json',
  ]);

test("with two caches, the manual's policy equals ICP without refreshes", () => {
  const { stdout } = replayWith(
    'neighbour.js',
    'neighbour:keep=1,0,icp:refresh=none,icp:refresh=none:proxy-only',
  );
  const [keeping, passing, icp, proxyOnly] = JSON.parse(stdout).runs;
  expect([keeping.requests, passing.requests]).toEqual([icp.requests, proxyOnly.requests]);
  expect(keeping.requests.peer).toBeGreaterThan(0);
  expect(keeping.detours).toBe(keeping.requests.origin);
});

test("the manual's program runs it through the library", () => {
  const { stdout } = spawnSync(process.execPath, [scratchFile('compare.js', program)], {
    cwd: scratch,
    encoding: 'utf8',
  });
  expect(stdout).toMatch(/^icp 0\.\d+\nneighbour:keep=0.5 0\.\d+\n$/);
});

test.each([
  [
    "{ name: 'x', parameters: {}, start: () => (cache) => cache }",
    /At request 1, the policy x says that cache \d served an object that it did not hold/,
  ],
  ["{ name: 'x', parameters: {}, start: () => () => {} }", /returned no verdict/],
  ["{ name: 'icp', parameters: {}, start() {} }", /already a policy named icp/],
  ['3', /needs a name/],
  ['{', /Cannot load a policy/],
])('a faulty policy stops the run: %s', (source, message) => {
  const { status, stderr } = replayWith(scratchFile('faulty.js', `export default ${source}`), 'x');
  expect(stderr).toMatch(message);
  expect(status).toBe(1);
});
