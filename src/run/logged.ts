// What the proxies themselves logged, to set beside a replay of the same caches.
import { type LoggedOutcomes, loggedOutcomes } from '../proxy/learn/logged.js';
import type { ByOutcome } from '../replay/outcomes.js';
import { sum } from '../support/collections.js';
import type { Trace } from '../trace/trace.js';
import type { RunResult } from './result.js';

export interface LoggedCounts {
  requests: ByOutcome;
  /** Under a proxy. `requests` then counts a revalidation as `origin`, as the replay does. */
  http?: { revalidated: number; originBytes: number };
}

/** For all kept requests, with a cache for each file. */
export interface Logged extends LoggedCounts {
  caches: LoggedCounts[];
}

function likeForLike(files: readonly LoggedOutcomes[]): LoggedCounts {
  const of = (key: keyof LoggedOutcomes): number => sum(files.map((file) => file[key]));
  const [local, peer] = [of('local'), of('sibling')];
  return {
    requests: { local, peer, origin: of('requests') - local - peer },
    http: { revalidated: of('revalidated'), originBytes: of('originBytes') },
  };
}

function asTagged(files: Trace['input']['files']): LoggedCounts {
  const of = (key: 'local' | 'sibling' | 'miss'): number =>
    sum(files.map(({ logged }) => logged[key]));
  return { requests: { local: of('local'), peer: of('sibling'), origin: of('miss') } };
}

/** Undefined if the log has no tags, or no hit: a proxy that was not caching leaves nothing to predict. */
export function loggedBy(trace: Trace, underProxy: boolean): Logged | undefined {
  if (!trace.input.fields.includes('result')) return undefined;
  const byFile = <T>(files: T[], count: (files: T[]) => LoggedCounts): Logged => ({
    ...count(files),
    caches: files.map((file) => count([file])),
  });
  const logged = underProxy
    ? byFile(loggedOutcomes(trace), likeForLike)
    : byFile(trace.input.files, asTagged);
  return logged.requests.local + logged.requests.peer > 0 ? logged : undefined;
}

/** Only where each of the log's files was replayed as a cache. */
export function loggedBeside(trace: Trace, runs: readonly RunResult[]): Logged | undefined {
  const byFile = ({ assign, cacheCount }: RunResult): boolean =>
    assign === 'by-file' || (cacheCount === 1 && trace.input.files.length === 1);
  return runs.every(byFile)
    ? loggedBy(
        trace,
        runs.some(({ http }) => http),
      )
    : undefined;
}
