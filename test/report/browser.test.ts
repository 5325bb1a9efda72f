import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { expect, test } from 'vitest';
import { generateLog, hitRatioCurve, readTrace, replay, table4 } from '../../src/index.js';
import { outputOf } from '../helpers/commands.js';
import { scratch, scratchFile } from '../helpers/files.js';
import { addModelCheck, AWKWARD, databaseOf } from './stored.js';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

/** Without these, Chromium itself calls its maker. */
const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

async function writeReport() {
  const log = [...generateLog('ircache', { requests: 3000 })].join('');
  const trace = await readTrace(scratchFile(`${AWKWARD}\u001b\uffff.log`, log));
  const options = { size: '2%,5%', delay: '0..1..0.5', interval: '10%', seeds: 2, threads: 1 };
  const policy = 'isolated,icp,carp:names=<b>/<svg onload=f()>/"&/]]>';
  const db = databaseOf(
    [trace, await table4(trace, { size: '5%/10%', warmup: 0, step: 0.25, threads: 1 })],
    [trace, await hitRatioCurve(trace)],
    [trace, await replay(trace, { ...options, policy }), { label: `</title></pre>${AWKWARD}` }],
  );
  addModelCheck(db, AWKWARD, { [AWKWARD]: AWKWARD }, `</text>${AWKWARD}`, 0.5, 0.4);
  await outputOf('report', '--db', db, '--svg', 'charts');
  return pathToFileURL(join(scratch, 'report.html')).href;
}

/** Runs in the page: the words that a chart cuts off, or draws too small to read. */
function unreadable(charts) {
  return charts.flatMap((svg) => {
    const frame = svg.getBoundingClientRect();
    return [...svg.querySelectorAll('text')]
      .filter((text) => {
        const { left, right, top, bottom, height } = text.getBoundingClientRect();
        const inside =
          left >= frame.left && right <= frame.right && top >= frame.top && bottom <= frame.bottom;
        return text.textContent !== '' && (!inside || height < 9);
      })
      .map((text) => text.textContent);
  });
}

test('in Chromium the report shows its charts, logs nothing and asks for nothing', async (context) => {
  context.skip(!executablePath && !process.env.CI, 'chromium is not on the PATH');
  expect(executablePath, 'CI needs chromium on the PATH').toBeDefined();
  const url = await writeReport();
  const browser = await chromium.launch({ executablePath, args: QUIET });
  context.onTestFinished(() => browser.close());
  const page = await browser.newPage({ offline: true });
  const [requests, complaints] = [[], []];
  page.on('request', (request) => requests.push(request.url()));
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  await page.goto(url);

  const charted = await page.$$eval('section:has(figure svg path)', (all) => all.map((s) => s.id));
  expect(charted.join(' ')).toBe(
    'setups latency outcomes caches table4 duplication size time models',
  );
  expect(await page.locator('img, script, svg svg, [onerror], [onload], h1 *').count()).toBe(0);
  expect(await page.innerText('header')).toContain(`</title></pre>${AWKWARD}`);
  const command = page.locator('pre').first();
  expect(await command.innerText()).toBe(await command.textContent());
  for (const width of [1280, 360]) {
    await page.setViewportSize({ width, height: 800 });
    expect(await page.$eval('html', (root) => root.scrollWidth)).toBeLessThanOrEqual(width);
    expect(await page.$$eval('figure > svg', unreadable)).toEqual([]);
  }

  const malformed = await page.$$eval('a[download]', (links) =>
    links
      .filter(({ href }) => {
        const bytes = Uint8Array.from(atob(href.split(',')[1]), (c) => c.charCodeAt(0));
        const svg = new TextDecoder().decode(bytes);
        const parsed = new globalThis.DOMParser().parseFromString(svg, 'image/svg+xml');
        return parsed.querySelector('parsererror') !== null;
      })
      .map(({ download }) => download),
  );
  expect(malformed).toEqual([]);
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('a[download]')]);
  expect(readFileSync(await download.path(), 'utf8')).toBe(
    readFileSync(join(scratch, 'charts', download.suggestedFilename()), 'utf8'),
  );
  expect(requests).toEqual([url]);
  expect(complaints).toEqual([]);
});
