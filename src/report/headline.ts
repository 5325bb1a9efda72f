import type { Setup } from '../experiment/scenario.js';
import { formatCount, formatPercent, plural, printable, someOf } from '../support/text.js';
import { formatBytes } from '../support/units.js';
import { coverage } from '../trace/coverage.js';
import type { Trace } from '../trace/trace.js';

/** What was replayed, and how much of the log that is. */
export function traceHeadline(trace: Trace): string {
  const { requests, objects, clients } = trace.counts;
  const share = coverage(trace);
  const { sample } = trace.input.rules;
  return (
    `${plural(requests, 'request')} for ${plural(objects, 'object')}` +
    (clients > 0 ? ` from ${plural(clients, 'client')}` : '') +
    `: ${formatPercent(share.requests)} of the log's requests` +
    (share.bytes === null ? '' : `, ${formatPercent(share.bytes)} of its bytes`) +
    (sample < 1
      ? `\nA ${formatPercent(sample)} sample of the objects, with caches scaled to match`
      : '')
  );
}

export function setupHeadline(
  setup: Omit<Setup, 'seed'> & { seed: number | number[] },
  capacityBytes: readonly number[],
): string {
  const sizes = capacityBytes.map(formatBytes);
  const warmup = /^\d+$/.test(setup.warmup) ? formatCount(Number(setup.warmup)) : setup.warmup;
  return (
    `${plural(setup.cacheCount, 'cache')} of ${new Set(sizes).size === 1 ? sizes[0] : someOf(sizes, 5)}; ` +
    `assignment ${printable(setup.assign)}${setup.assign === 'random' ? ` (seed ${someOf([setup.seed].flat(), 3)})` : ''}; ` +
    `warm-up ${warmup}${setup.changes === null ? '' : `\nChanges: ${printable(setup.changes)}`}`
  );
}
