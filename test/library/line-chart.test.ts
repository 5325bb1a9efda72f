import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { lineChartSvg, UsageError } from '../../src/index.js';

const line = [1, 10, 1000].map((x) => ({ x, y: x }));
const chart = {
  title: 'a',
  x: { label: 'x', log: true },
  y: { label: 'y' },
  series: [{ label: 'b', line }],
};
const drawn = async (changes) => parseHTML(await lineChartSvg({ ...chart, ...changes })).document;

test('a log axis spaces and labels the powers of ten evenly', async () => {
  const svg = await drawn({});
  const labels = [...svg.querySelectorAll('[aria-label="x-axis tick label"] text')];
  expect(labels.map((label) => label.textContent)).toEqual(['1', '10', '100', '1000']);
  const path = svg.querySelector('[aria-label="line"] path').getAttribute('d');
  const [a, b, c] = path.match(/(?<=[ML])[\d.]+/g).map(Number);
  expect((c - a) / (b - a)).toBeCloseTo(3, 2);
});

test('a series with dots has its symbols there alone, and labels stay text', async () => {
  const svg = await drawn({ series: [{ label: '<script>', line, dots: [{ x: 5, y: 900 }] }] });
  // One is the legend's.
  expect(svg.querySelectorAll('[aria-label="dot"] > *')).toHaveLength(2);
  expect(svg.querySelector('script')).toBeNull();
});

test.each([
  [{ series: [{ label: 'b', line: [{ x: 1, y: NaN }] }] }, /chart\.series\.0\.line\.0\.y/],
  [{ series: [{ label: 'b', line: [{ x: 0, y: 1 }] }] }, /log axis needs values above 0/],
  [{ series: [{ label: 'b', points: line }] }, /"points"/],
  [{ series: Array(8).fill(chart.series[0]) }, /chart\.series: .*7/],
  [{ series: [] }, /at least one point/],
])('refuses %j', async (changes, message) => {
  await expect(drawn(changes)).rejects.toThrow(message);
  await expect(drawn(changes)).rejects.toThrow(UsageError);
});
