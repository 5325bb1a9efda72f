import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { expect, test } from 'vitest';
import { generateLog, hitRatioCurve, readTrace, replay, table4 } from '../../src/index.js';
import { Figures } from '../../src/report/html/charts/figures.js';
import { look } from '../../src/report/html/charts/palette.js';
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

/** Runs in the page: the words that a chart cuts off, draws over others, or draws too small. */
function unreadable(charts) {
  return charts.flatMap((svg) => {
    const frame = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll('text')]
      .filter((text) => text.textContent !== '')
      .map((text) => ({ words: text.textContent, box: text.getBoundingClientRect() }));
    return texts
      .filter(({ box: { left, right, top, bottom, height } }, i) => {
        const inside =
          left >= frame.left && right <= frame.right && top >= frame.top && bottom <= frame.bottom;
        // A box is taller than its letters, so those of neighbouring lines may overlap a little.
        const covered = texts
          .slice(0, i)
          .some(
            ({ box }) =>
              box.left < right && left < box.right && Math.abs(box.top - top) < height / 2,
          );
        return !inside || covered || height < 9;
      })
      .map(({ words }) => words);
  });
}

async function newPage(context) {
  context.skip(!executablePath && !process.env.CI, 'chromium is not on the PATH');
  expect(executablePath, 'CI needs chromium on the PATH').toBeDefined();
  const browser = await chromium.launch({ executablePath, args: QUIET });
  context.onTestFinished(() => browser.close());
  return browser.newPage({ offline: true });
}

/** Sets all text in DejaVu Sans. Loading the face fails on a machine that lacks it. */
async function useWideFont(page, context) {
  const found = await page.evaluate(async () => {
    const { document, FontFace } = globalThis;
    const face = new FontFace('Wide', 'local("DejaVu Sans")');
    document.fonts.add(face);
    for (const element of document.querySelectorAll('*')) element.style.fontFamily = 'Wide';
    return face.load().then(Boolean, () => false);
  });
  context.skip(!found && !process.env.CI, 'the font DejaVu Sans is not installed');
  expect(found, 'CI needs the font DejaVu Sans').toBe(true);
}

async function expectPageToFit(page) {
  for (const width of [1280, 360]) {
    await page.setViewportSize({ width, height: 800 });
    expect(await page.$eval('html', (root) => root.scrollWidth)).toBeLessThanOrEqual(width);
    expect(await page.$$eval('figure > svg', unreadable)).toEqual([]);
  }
}

let report;

test('in Chromium the report shows its charts, logs nothing and asks for nothing', async (context) => {
  const page = await newPage(context);
  const url = await (report ??= writeReport());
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
  await expectPageToFit(page);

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

test('in a wide font, the text fits in the page and in each SVG file', async (context) => {
  const page = await newPage(context);
  await page.goto(await (report ??= writeReport()));
  await useWideFont(page, context);
  await expectPageToFit(page);
  const files = readdirSync(join(scratch, 'charts'));
  expect(files).toContain('latency.svg');
  for (const file of files) {
    await page.goto(pathToFileURL(join(scratch, 'charts', file)).href);
    await useWideFont(page, context);
    expect(await page.$$eval('svg', unreadable), file).toEqual([]);
  }
});

test('in a wide font, long runs of any letter and long numbers fit', async (context) => {
  const page = await newPage(context);
  const figures = new Figures();
  const ascii = Array.from({ length: 94 }, (_, i) => String.fromCharCode(33 + i));
  const ranges = [
    [0, 1],
    [0, 3e9],
    [-2e7, -1e7],
    [0.500001, 0.500002],
    [0, 1e-7],
  ];
  [...ascii, ...'éÆЩжΩ÷−…—漢😀'].forEach((character, i) => {
    const label = character.repeat(150);
    const titled = { name: 'chart', title: label, source: `${label}; ${label}`, x: { label } };
    const points = ranges[i % ranges.length].map((end) => ({ x: end, y: end }));
    const labels = [label, ...Array(4).fill(character.repeat(9))];
    const series = labels.map((label, n) => ({ label, ...look(n), points }));
    figures.xy({ ...titled, y: { label }, series });
    const parts = [{ label, colour: '#000', ink: '#fff' }];
    figures.bars({ ...titled, of: label, parts, bars: [{ label, amounts: [i] }], format: String });
  });
  await page.setContent(figures.charts.map(({ svg }) => svg).join(''));
  await useWideFont(page, context);
  expect(await page.$$eval('svg', unreadable)).toEqual([]);
});
