// Which cache each request goes to.
import { existsSync } from 'node:fs';
import { indices } from '../support/collections.js';
import { occurrences, sharedColumn } from '../support/columns.js';
import { DataError, unknownName, UsageError } from '../support/errors.js';
import { Random } from '../support/random.js';
import { plural, quote, someOf } from '../support/text.js';
import { type ClientMap, readClientMap } from './client-map.js';
import { clientName, type Trace } from './trace.js';

const MODES = ['random', 'balanced', 'round-robin', 'by-file', 'spread'] as const;
const ASSIGNMENT_STREAM = 1;

export type AssignMode = (typeof MODES)[number] | ClientMap;

export async function parseAssignMode(text: string): Promise<AssignMode> {
  const mode = MODES.find((name) => name === text);
  if (mode !== undefined) return mode;
  if (/[./\\]/.test(text) || existsSync(text)) return readClientMap(text);
  throw unknownName('assignment', text, [...MODES, 'FILE.csv']);
}

/** Each request's cache, counted from 0. `spread` draws one for each request, whoever makes it. */
export function assign(trace: Trace, mode: AssignMode, caches: number, seed: number): Uint16Array {
  const { counts, input } = trace;
  if (mode === 'by-file') {
    if (caches === input.files.length) return trace.source;
    throw new UsageError(
      `--assign by-file makes a cache of each file, but there ${input.files.length === 1 ? 'is' : 'are'} ` +
        `${plural(input.files.length, 'file')} for ${plural(caches, 'cache')}.`,
    );
  }

  const cacheOf = sharedColumn(Uint16Array, counts.requests);
  if (caches === 1 && typeof mode !== 'object') return cacheOf;
  const random = new Random(seed, ASSIGNMENT_STREAM);
  const inTurn = (k: number): number =>
    mode === 'random' || mode === 'spread' ? random.below(caches) : k % caches;
  if (counts.clients === 0 || mode === 'spread') {
    if (typeof mode === 'object') {
      throw new DataError(`The log has no clients, so ${mode.path} cannot assign them.`);
    }
    for (let i = 0; i < cacheOf.length; i++) cacheOf[i] = inTurn(i);
    return cacheOf;
  }

  let byClient: number[];
  if (typeof mode === 'object') byClient = mapClients(trace, mode, caches);
  else if (mode === 'balanced')
    byClient = balance(occurrences(trace.client, counts.clients), caches);
  else byClient = indices(counts.clients).map(inTurn);
  for (let i = 0; i < cacheOf.length; i++) cacheOf[i] = byClient[trace.client[i]];
  return cacheOf;
}

/** The busiest client first, each to the cache with the fewest requests so far. */
function balance(requests: Uint32Array, caches: number): number[] {
  const loads = new Float64Array(caches);
  const byClient = new Array<number>(requests.length).fill(0);
  for (const client of indices(requests.length).sort((a, b) => requests[b] - requests[a])) {
    let lightest = 0;
    for (let cache = 1; cache < caches; cache++)
      if (loads[cache] < loads[lightest]) lightest = cache;
    loads[lightest] += requests[client];
    byClient[client] = lightest;
  }
  return byClient;
}

function mapClients(trace: Trace, map: ClientMap, caches: number): number[] {
  if (map.caches > caches) {
    throw new DataError(
      `${map.path} names cache ${map.caches}, beyond the ${plural(caches, 'cache')} asked for.`,
    );
  }
  const missing: string[] = [];
  const byClient = indices(trace.counts.clients).map((client) => {
    const name = clientName(trace, client);
    return map.cacheOf(name) ?? missing.push(quote(name));
  });
  if (missing.length === 0) return byClient;
  throw new DataError(
    `${map.path} gives no cache to ${someOf(missing, 5)}. ` +
      'Add them, or add a row *,1 for every other client.',
  );
}
