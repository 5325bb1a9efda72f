/** The parts of a record that a format may lack. */
export const FIELDS = ['time', 'elapsed', 'client', 'user', 'size', 'result'] as const;
export type Field = (typeof FIELDS)[number];

/** The reply headers that bear on caching. */
export const CACHING_HEADERS = [
  'cache-control',
  'expires',
  'date',
  'last-modified',
  'age',
  'etag',
  'content-length',
  'content-range',
] as const;
export type CachingHeader = (typeof CACHING_HEADERS)[number];

/** What a log's values mean, and which headers it has. */
export interface Logging {
  /** Whether a timestamp is the request's end, as in Squid's and nginx's logs, or its start. */
  timeIs: 'end' | 'start';
  /** Whether `loggedBytes` counts the reply's headers, as Squid's does. */
  countsHeaders: boolean;
  /** The program whose tags or format the log has, if that shows. */
  writer: 'squid' | 'nginx' | 'varnish' | null;
  /** The headers that every file logs. */
  loggedHeaders: CachingHeader[];
}

/** A reply's headers, unescaped. One that the reply lacked is left out, empty or `-`. */
export type LoggedHeaders = Partial<Record<CachingHeader, string>>;

/** One line of a log, parsed. Text is in byte strings, and a number logged as `-` is 0. */
export interface LogRecord {
  url: string;
  timeMs?: number;
  elapsedMs?: number;
  client?: string;
  user?: string;
  method?: string;
  status?: number;
  sizeBytes?: number;
  /** The proxy's result tag, such as TCP_MISS. */
  result?: string;
  /** The proxy's hierarchy code, such as SIBLING_HIT. */
  hierarchy?: string;
  /** Missing if the line logs none, which is not the same as a reply that had none. */
  headers?: LoggedHeaders;
  /** What the user should know of this line. Lines with the same text make one warning. */
  caveat?: string;
}

/** A count that may be logged as `-` or `-1` where it is unknown. */
export function loggedNumber(text: string): number {
  return text.startsWith('-') ? 0 : Number(text);
}
