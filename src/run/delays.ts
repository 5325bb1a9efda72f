// What a hop to a peer costs: one value, one for each requester, or one for each pair.
import { createHash } from 'node:crypto';
import type { Price } from '../policy/price.js';
import { UsageError } from '../support/errors.js';
import { expandEach, expandRange, type ListOption, perCache, splitList } from '../support/lists.js';
import { plural } from '../support/text.js';
import { parseDuration, parseShare } from '../support/units.js';

export interface PeerDelay {
  option: '--delay' | '--peer-rtt';
  /** The values with slashes between them, or the matrix's file and a hash of its values. */
  text: string;
  /** Shares under `--delay`, and milliseconds under `--peer-rtt`. */
  values: number[];
  isMatrix: boolean;
}

/** A delay as results show it. */
export interface DelayFields {
  /** D, where one value holds for all caches. */
  delay: number | null;
  /** The same for `--peer-rtt`. */
  peerRttMs: number | null;
  /** Any delay, as text: `0.2`, `0.1/0.3`, `5ms`, `delays.csv#3f2a1c9b`, or that and ` in ms`. */
  peerDelay: string;
  /** A matrix's rows, end to end. */
  delayMatrix?: number[];
}

export function uniformDelay(share: number): PeerDelay {
  return { option: '--delay', text: String(share), values: [share], isMatrix: false };
}

const isFile = (text: string): boolean => /\.(?:csv|tsv|txt)$/i.test(text);

export function splitDelays(flag: string, list: ListOption): string[] {
  return expandEach(flag, splitList(flag, list), (item) =>
    isFile(item) ? [item] : expandRange(flag, item),
  );
}

export async function parsePeerDelay(flag: string, item: string): Promise<PeerDelay> {
  const option = flag === '--delay' ? flag : '--peer-rtt';
  const parse = (text: string): number => {
    if (option === '--peer-rtt') return parseDuration(option, text, 'ms');
    if (/\d *ms$/.test(text))
      throw new UsageError(`--delay is a share of the origin's time. Pass --peer-rtt for a time.`);
    return parseShare(option, text);
  };
  if (isFile(item)) {
    const values = await (await import('./delay-matrix.js')).readDelayMatrix(item, parse);
    // The file may be edited, and its results must then not pass for each other.
    const hash = createHash('sha256').update(values.join()).digest('hex').slice(0, 8);
    const text = `${item}#${hash}${option === '--delay' ? '' : ' in ms'}`;
    return { option, text, values, isMatrix: true };
  }
  const values = item.split('/').map(parse);
  const text = values.map((value) => (option === '--delay' ? value : `${value}ms`)).join('/');
  return { option, text, values, isMatrix: false };
}

/** A delay's text as its option takes it. */
export function delayAsWritten(text: string): string {
  return text.replace(/#[\da-f]{8}(?: in ms)?$/, '');
}

export function checkDelay({ option, text, values, isMatrix }: PeerDelay, caches: number): void {
  if (!isMatrix) return void perCache(option, values, caches);
  if (values.length === caches ** 2) return;
  const rows = Math.sqrt(values.length);
  throw new UsageError(
    `${delayAsWritten(text)} has ${rows} rows of delays for ${plural(caches, 'cache')}. Pass --caches ${rows}.`,
  );
}

export function priceUnder(
  { option, values, isMatrix }: PeerDelay,
  cache: number,
  partner: number,
): Price {
  const value =
    values[isMatrix ? cache * Math.sqrt(values.length) + partner : values.length > 1 ? cache : 0];
  return option === '--delay' ? { share: value, ms: 0 } : { share: 0, ms: value };
}

export function delayFields({ option, text, values, isMatrix }: PeerDelay): DelayFields {
  const only = values.length === 1 ? values[0] : null;
  return {
    delay: option === '--delay' ? only : null,
    peerRttMs: option === '--peer-rtt' ? only : null,
    peerDelay: text,
    ...(isMatrix && { delayMatrix: values }),
  };
}
