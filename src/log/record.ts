import type { CachingHeader } from '../trace/exchanges.js';

/** The parts of a record that a format may lack. */
export const FIELDS = ['time', 'elapsed', 'client', 'user', 'size', 'result'] as const;
export type Field = (typeof FIELDS)[number];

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
}

/** A count that may be logged as `-` or `-1` where it is unknown. */
export function loggedNumber(text: string): number {
  return text.startsWith('-') ? 0 : Number(text);
}
