import type { BreakEven, Comparison, Difference, Settings } from '../store/compare.js';
import { plural, printable } from '../support/text.js';
import { formatBytes } from '../support/units.js';
import { formatLatency, paragraphs, renderTable } from './table.js';

function headline(settings: Settings): string {
  const {
    trace,
    caches,
    size,
    assign,
    warmup,
    evict,
    storage,
    max_object_bytes: maxObject,
    ttl_ms: ttlMs,
  } = settings;
  const extras = [
    storage !== 'bytes' && storage,
    maxObject !== null && `objects up to ${formatBytes(Number(maxObject))}`,
    ttlMs !== null && `ttl ${Number(ttlMs) / 1000}s`,
    settings.changes,
    settings.charge_detours === 1 && 'detours charged',
  ];
  const parts = [
    `${trace}: ${plural(Number(caches), 'cache')} of ${size}`,
    `assignment ${assign}`,
    `warm-up ${warmup}`,
    evict,
    ...extras,
  ];
  return printable(parts.filter((part) => part).join('; '));
}

function sentence(
  { policy, delay, peerRttMs, atFirst }: BreakEven,
  baseline: string,
  inMs: boolean,
): string {
  if (atFirst === 'unknown')
    return `${policy} has no one break-even point, as a replay here depends on the delay.`;
  if (atFirst === 'same') return `${policy} equals ${baseline} at every delay.`;
  const point = inMs
    ? peerRttMs && `${Number(peerRttMs.toPrecision(3))} ms`
    : delay && `D=${delay.toFixed(3)}`;
  if (!point) return `${policy} is ${atFirst} than ${baseline} at every delay.`;
  return `${policy} breaks even with ${baseline} at ${point}, and is ${atFirst} below that.`;
}

function renderOne({ settings, baseline, differences, breakEvens }: Comparison): string {
  const signed = (amount: number): string =>
    (amount < 0 ? '-' : '+') + formatLatency(Math.abs(amount));
  const table = renderTable<Difference>(
    [
      { heading: 'D', align: 'left', cell: ({ peerDelay }) => peerDelay },
      { heading: 'policy', align: 'left', cell: ({ policy }) => policy },
      { heading: 'latency', cell: ({ latency }) => formatLatency(latency) },
      {
        heading: `against ${baseline}`,
        cell: ({ difference, high }) =>
          signed(difference) + (high === null ? '' : ` ±${formatLatency(high - difference)}`),
      },
      { heading: 'seeds', cell: ({ seeds }) => String(seeds) },
      { heading: '', align: 'left', cell: ({ verdict }) => verdict },
    ],
    differences,
  );
  const inMs = differences.every(({ peerDelay }) => peerDelay.endsWith('ms'));
  return [
    headline(settings),
    table,
    ...breakEvens.map((each) => printable(sentence(each, baseline, inMs))),
  ].join('\n');
}

export function renderComparisons(comparisons: readonly Comparison[]): string {
  const seeds = comparisons.flatMap(({ differences }) => differences.map((each) => each.seeds));
  const notes = [
    seeds.some((count) => count > 1) && 'Differences are paired by seed, with 95% intervals.',
    seeds.includes(1) &&
      'One seed cannot tell a difference from noise. Replay with --seeds 10 for that.',
  ];
  return paragraphs(...comparisons.map(renderOne), notes.filter((note) => note).join('\n'));
}
