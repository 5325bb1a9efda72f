import type { Trace, TraceInput } from './trace.js';

/** What a trace in memory and its row in the database both have. */
export interface Identifiable extends Pick<Trace, 'counts'> {
  input: Pick<TraceInput, 'files' | 'formatOptions'> & { rules: object };
}

/**
 * Equal for the same requests, by whatever paths they were read. Peers are known by their lines, so
 * that no address can be guessed from it.
 */
export function traceIdentity({
  input: { files, rules, formatOptions },
  counts,
}: Identifiable): string {
  return JSON.stringify([
    files.map(({ sha256, peerLines }) => [sha256, peerLines]),
    { ...rules, peer: undefined, largestGiven: undefined },
    formatOptions,
    counts,
  ]);
}
