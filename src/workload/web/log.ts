// The workload `web`: web-like traffic as the lines that its simulated Squid logs.
import { CACHING_HEADERS, type CachingHeader } from '../../log/record.js';
import { parseBytes, parseWhole } from '../../support/units.js';
import type { SyntheticRequest } from '../squid-log.js';
import { START_MS } from '../streams.js';
import { webRequests } from './requests.js';
import { WEB_LOG_DEFAULTS, type WebOptions, webShape } from './shape.js';
import { type Served, throughSquid } from './squid.js';

export interface WebLogOptions extends WebOptions {
  clients?: string | number;
  /** The `cache_dir` of the Squid that writes the log. */
  cacheSize?: string | number;
  /** Adds each reply's caching headers to its line. */
  headers?: boolean;
}

/** Each has an address of its own in 10.0.0.0/8. */
const MOST_CLIENTS = 2 ** 24 - 2;

const httpDate = (timeMs: number): string => new Date(START_MS + timeMs).toUTCString();

/** As `HEADERS_LOGFORMAT` writes them. */
function headerFields({ request, status, bodyBytes, answer }: Served, isHit: boolean): string {
  const { range, timeMs } = request;
  const values: Record<CachingHeader, string | number | false | undefined> = {
    'cache-control': answer.cacheControl,
    expires: answer.expiresMs !== undefined && httpDate(answer.expiresMs),
    date: httpDate(answer.dateMs),
    'last-modified': httpDate(answer.lastModifiedMs),
    age: isHit && Math.floor((timeMs - answer.dateMs) / 1000),
    etag: answer.etag?.replaceAll('"', '\\"'),
    'content-length': status !== 304 && bodyBytes,
    'content-range': range && `bytes ${range.first}-${range.last}/${answer.sizeBytes}`,
  };
  return CACHING_HEADERS.map((name) => {
    const value = status !== 0 && (values[name] ?? false);
    return ` ${name}="${value === false ? '-' : value}"`;
  }).join('');
}

function* linesOf(all: Iterable<Served>, headers: boolean): Iterable<SyntheticRequest> {
  for (const served of all) {
    const { request, endMs, tag, status, sentBytes } = served;
    const isHit = tag.endsWith('_HIT');
    yield {
      timeMs: START_MS + endMs,
      elapsedMs: endMs - request.timeMs,
      client: request.client,
      host: 0,
      object: request.object.id,
      sizeBytes: sentBytes,
      result: `${tag}/${String(status).padStart(3, '0')}`,
      isHit,
      headers: headers ? headerFields(served, isHit) : undefined,
    };
  }
}

export function web(
  requests: number,
  seed: number,
  options: WebLogOptions,
): Iterable<SyntheticRequest> {
  const { clients, cacheSize, headers, ...shape } = { ...WEB_LOG_DEFAULTS, ...options };
  const traffic = webRequests(
    { ...webShape(shape), requests, seed },
    parseWhole('--clients', String(clients), 1, MOST_CLIENTS),
  );
  const diskBytes = parseBytes('--cache-size', String(cacheSize));
  return linesOf(throughSquid(traffic, diskBytes), headers === true);
}
