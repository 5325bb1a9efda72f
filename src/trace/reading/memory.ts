// Whether a whole log will fit in memory, judged from its start.
import { availableMemory, LONGEST_COLUMN } from '../../support/columns.js';
import { formatBytes } from '../../support/units.js';

/** With what a replay adds. Exchanges bring the cost of learning from them. */
const BYTES = { request: 30, exchange: 115, url: 64 };
/** Distinct URLs grow more slowly than requests (Heaps' law). Web logs have exponents from 0.6 to this. */
const URL_GROWTH = 0.9;
const SAMPLES = [50, 20, 10, 5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01];

export interface Collected {
  /** The share of the input that has been read. */
  share: number;
  sample: number;
  requests: number;
  urls: number;
  urlBytes: number;
  hasExchanges: boolean;
}

export function memoryNotice(
  collected: Collected,
  freeBytes = availableMemory(),
): string | undefined {
  const { share, sample, urls, urlBytes, hasExchanges } = collected;
  const requests = collected.requests / share;
  const bytes =
    requests * (BYTES.request + (hasExchanges ? BYTES.exchange : 0)) +
    (urls * BYTES.url + urlBytes) / share ** URL_GROWTH;
  const fitting = Math.min(freeBytes / bytes, LONGEST_COLUMN / requests);
  if (fitting >= 1) return undefined;
  const percent = SAMPLES.find((each) => each <= 80 * sample * fitting) ?? SAMPLES.at(-1);
  const cause =
    bytes > freeBytes
      ? `needs about ${formatBytes(bytes)} of memory, and ${formatBytes(freeBytes)} is free`
      : 'has more requests than a trace can hold';
  return `To judge by its start, this log ${cause}. Stop and pass --sample ${percent}%, which should fit.`;
}
