import { formatPercent, plural } from '../support/text.js';
import { coverage } from '../trace/coverage.js';
import type { Trace } from '../trace/trace.js';
import { WIDEST } from './terminal/wrap.js';

/** What was replayed, and how much of the log that is. */
export function traceHeadline(trace: Trace): string {
  const { requests, objects, clients } = trace.counts;
  const share = coverage(trace);
  const { sample } = trace.input.rules;
  const size = `${plural(requests, 'request')} for ${plural(objects, 'object')}${clients > 0 ? ` from ${plural(clients, 'client')}` : ''}:`;
  const part =
    `${formatPercent(share.requests)} of the log's requests` +
    (share.bytes === null ? '' : `, ${formatPercent(share.bytes)} of its bytes`);
  return (
    [size, part].join(size.length + part.length < WIDEST ? ' ' : '\n') +
    (sample < 1
      ? `\nA ${formatPercent(sample)} sample of the objects, with caches scaled to match`
      : '')
  );
}
