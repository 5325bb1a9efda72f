import { sum } from '../../support/collections.js';
import { formatCount, formatPercent, plural } from '../../support/text.js';
import { formatBytes, formatDuration } from '../../support/units.js';
import type { Description, Spread } from '../../trace/describe.js';
import { SKIP_REASONS, type SkipReason } from '../../trace/filter.js';
import type { Trace } from '../../trace/trace.js';
import { traceHeadline } from '../trace-headline.js';
import { files } from './files.js';
import { paragraphs, renderFacts, renderTable } from './table.js';
import { wrap } from './wrap.js';

/** An earlier time counts from the start of a trace, not from 1970. */
const FIRST_WEB_LOGS = '1990';

function lines({ counts, input }: Trace): string {
  const skipped = (Object.entries(counts.skipped) as [SkipReason, number][])
    .map(([reason, count]) => ({
      label: `skipped: ${SKIP_REASONS[reason]}`,
      count,
      bytes: input.skippedBytes[reason],
    }))
    .sort((a, b) => b.count - a.count);
  return renderTable<{ label: string; count: number; bytes?: number }>(
    [
      { heading: 'Lines', align: 'left', cell: ({ label }) => label },
      { heading: 'count', cell: ({ count }) => formatCount(count) },
      { heading: 'share', cell: ({ count }) => formatPercent(count, counts.lines) },
      { heading: 'logged bytes', cell: ({ bytes }) => (bytes ? formatBytes(bytes) : '') },
    ],
    [
      { label: 'kept as requests', count: counts.requests, bytes: input.keptBytes },
      ...skipped,
      { label: 'malformed', count: counts.malformed },
      {
        label: 'all',
        count: counts.lines,
        bytes: input.keptBytes + sum(Object.values(input.skippedBytes)),
      },
    ],
  );
}

export function renderInspection(trace: Trace, description: Description): string {
  const { span, requestsPerClient, busiestTenth, zipf, ceiling, logged } = description;
  const { objects } = trace.counts;
  const { fields, rules } = trace.input;
  const spread = ({ min, median, mean, max }: Spread, format: (value: number) => string): string =>
    `median ${format(median)}, mean ${format(mean)}, from ${format(min)} to ${format(max)}`;
  const clock = (iso: string): string => iso.slice(0, 19).replace('T', ' ');

  const facts: [string, string][] = [];
  if (span) {
    const length = formatDuration(span.seconds);
    const dates = `${clock(span.from)} to ${clock(span.to)} UTC (${length})`;
    facts.push(['Span', span.to < FIRST_WEB_LOGS ? `${length}, on a clock without dates` : dates]);
  }
  if (requestsPerClient && busiestTenth !== null) {
    facts.push(['Requests a client', spread(requestsPerClient, formatCount)]);
    facts.push([
      '',
      `the busiest tenth of the clients made ${formatPercent(busiestTenth)} of them`,
    ]);
  }
  if (fields.includes('size')) {
    const { distinctBytes, requestedBytes } = description;
    facts.push(['Object size', spread(description.objectBytes, formatBytes)]);
    facts.push([
      'Bytes',
      `${formatBytes(distinctBytes)} distinct, ${formatBytes(requestedBytes)} requested if every reply is the whole object`,
    ]);
  }
  if (fields.includes('elapsed') || typeof rules.originTime === 'object') {
    facts.push(['Origin time', spread(description.originTimeMs, (ms) => `${formatCount(ms)} ms`)]);
  }
  const { oneTimers } = description;
  facts.push([
    'One-timers',
    `${plural(oneTimers, 'object')}, ${formatPercent(oneTimers, objects)} of all`,
  ]);
  facts.push([
    'Popularity',
    zipf
      ? `Zipf exponent ${zipf.exponent.toFixed(2)} (R² ${zipf.rSquared.toFixed(2)})`
      : 'too few repeated objects for a Zipf fit',
  ]);
  facts.push([
    'Infinite cache',
    `hits ${formatPercent(ceiling.hitRatio)} of requests` +
      (fields.includes('size') ? ` and ${formatPercent(ceiling.byteHitRatio)} of bytes` : '') +
      `, if all can be cached; latency ${ceiling.latency.toFixed(3)}`,
  ]);
  if (logged) {
    const share = (count: number): string =>
      formatPercent(count, logged.local + logged.sibling + logged.miss);
    facts.push([
      'The proxy logged',
      `${share(logged.local)} local hits (fresh or revalidated), ${share(logged.sibling)} sibling hits, ${share(logged.miss)} misses`,
    ]);
  }
  return paragraphs(
    `${wrap(files(trace))}\n${traceHeadline(trace)}`,
    lines(trace),
    renderFacts(facts),
  );
}
