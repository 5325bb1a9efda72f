// LRU or FIFO with no lists, in a few caches that stand alone, are pooled or
// ask each other. Each cache writes the size of what it stores or uses at the end of a log of its own.
// To make room, a cursor moves along the log, and a copy is held until the cursor passes its place.
//
// Nothing is kept by object. Each request records its object's place in every log, and the next
// request for that object starts from that record. Only recent records can still name a copy.
import type { Network } from '../../policy/network.js';
import type { Routing, Site } from '../../policy/policy.js';
import { FROM_ORIGIN } from '../../policy/verdict.js';
import { previousRequests, type RequestSizes, requestSizes } from '../../trace/by-request.js';
import { BLOCK } from '../tally.js';
import { doubled, type Holdings, type QuickLoop } from './loop.js';

const MISS = FROM_ORIGIN;

export class CursorLoop implements QuickLoop {
  private readonly caches: number;
  private readonly previous: Int32Array;
  private readonly sizeBytes: RequestSizes;
  /** A ring for each cache, with 0 where a copy has moved to a later place. Places count from 1. */
  private logs: Float64Array;
  private logLength = BLOCK;
  // By cache
  private readonly cursors: Int32Array;
  private readonly ends: Int32Array;
  /** A ring by request, and then by cache. */
  private records: Int32Array;
  private recordCount = BLOCK;
  /** The records before this one name no copy. */
  private oldest = 0;

  constructor(
    private readonly site: Site,
    private readonly cacheOf: Uint16Array,
    private readonly routing: Routing,
    private readonly isLru: boolean,
  ) {
    this.caches = routing.pooled ? 1 : site.group.caches;
    this.previous = previousRequests(site.trace);
    this.sizeBytes = requestSizes(site.trace);
    this.logs = new Float64Array(this.caches * BLOCK);
    this.records = new Int32Array(this.caches * BLOCK);
    this.cursors = new Int32Array(this.caches).fill(1);
    this.ends = new Int32Array(this.caches).fill(1);
  }

  serve(start: number, verdicts: Int32Array): void {
    this.makeRoom(start);
    const { cacheOf, routing, site } = this;
    if (this.caches === 1) this.routeToOne(start, verdicts);
    else this.route(start, verdicts);
    if (routing.siblings) sendMessages(site.network, site.trace.object, cacheOf, start, verdicts);
  }

  holdings(): Holdings {
    const { caches, records, cursors, oldest } = this;
    const { previous, sizeBytes } = this;
    const [storedBytes, duplicateBytes] = [0, 1].map(
      () => new Float64Array(this.site.group.caches),
    );
    const isOutdated = new Uint8Array(previous.length - oldest);
    for (let request = previous.length - 1; request >= oldest; request--) {
      if (previous[request] >= oldest) isOutdated[previous[request] - oldest] = 1;
      if (isOutdated[request - oldest]) continue;
      const record = (request & (this.recordCount - 1)) * caches;
      let holders = 0;
      for (let cache = 0; cache < caches; cache++)
        holders += Number(records[record + cache] >= cursors[cache]);
      for (let cache = 0; cache < caches; cache++) {
        if (records[record + cache] < cursors[cache]) continue;
        storedBytes[cache] += sizeBytes[request];
        duplicateBytes[cache] += (sizeBytes[request] * (holders - 1)) / holders;
      }
    }
    return { storedBytes, duplicateBytes };
  }

  /** `route` for one cache, whose state fits in the processor's registers. */
  private routeToOne(start: number, verdicts: Int32Array): void {
    const { cacheOf, records, logs: log, oldest, isLru } = this;
    const { previous, sizeBytes } = this;
    const { capacityBytes, usedBytes, evictions } = this.site.group;
    const logMask = this.logLength - 1;
    const recordMask = this.recordCount - 1;
    let free = capacityBytes[0] - usedBytes[0];
    let cursor = this.cursors[0];
    let end = this.ends[0];
    let evicted = 0;
    for (let i = 0; i < verdicts.length; i++) {
      const request = (start + i) | 0;
      const size = sizeBytes[request];
      const isRecent = ~((previous[request] - oldest) >> 31);
      const place = records[previous[request] & recordMask & isRecent] & isRecent;
      records[request & recordMask] = place;
      if (place >= cursor) {
        verdicts[i] = cacheOf[request];
        if (!isLru) continue;
        log[place & logMask] = 0;
      } else {
        verdicts[i] = MISS;
        if (size > capacityBytes[0]) continue;
        for (free -= size; free < 0; cursor = (cursor + 1) | 0) {
          const bytes = log[cursor & logMask];
          free += bytes;
          evicted = (evicted + Number(bytes > 0)) | 0;
        }
      }
      log[end & logMask] = size;
      records[request & recordMask] = end;
      end = (end + 1) | 0;
    }
    usedBytes[0] = capacityBytes[0] - free;
    evictions[0] += evicted;
    this.cursors[0] = cursor;
    this.ends[0] = end;
  }

  private route(start: number, verdicts: Int32Array): void {
    const { caches, cacheOf, records, logs, cursors, ends, logLength, oldest, isLru } = this;
    const { previous, sizeBytes } = this;
    const { capacityBytes, usedBytes, evictions } = this.site.group;
    const { siblings } = this.routing;
    const refreshesAll = isLru && siblings?.refresh === 'all';
    const refreshesServer = isLru && siblings?.refresh !== 'none';
    const proxyOnly = siblings?.proxyOnly === true;
    const asked = siblings === undefined ? 0 : -1;
    const logMask = logLength - 1;
    const recordMask = this.recordCount - 1;
    for (let i = 0; i < verdicts.length; i++) {
      const request = (start + i) | 0;
      const cache = cacheOf[request];
      const size = sizeBytes[request];
      const record = Math.imul(request & recordMask, caches);
      // Masks stand in for branches, which here would be coin tosses.
      const isRecent = ~((previous[request] - oldest) >> 31);
      const earlier = Math.imul(previous[request] & recordMask & isRecent, caches);
      let holders = 0;
      for (let each = 0; each < caches; each++) {
        const place = (records[(record + each) | 0] = records[(earlier + each) | 0] & isRecent);
        holders |= ((cursors[each] - 1 - place) >>> 31) << each;
      }

      /** A bit for each cache whose copy moves to the end of its log. */
      let moving = 0;
      if ((holders >> cache) & 1) {
        verdicts[i] = cache;
        if (isLru) moving = 1 << cache;
      } else {
        const server = holders & -holders & asked;
        verdicts[i] = server === 0 ? MISS : 31 - Math.clz32(server);
        moving = refreshesAll ? holders : refreshesServer ? server : 0;
        const room = capacityBytes[cache] - size;
        if (room >= 0 && !(proxyOnly && server !== 0)) {
          const log = Math.imul(cache, logLength);
          let used = usedBytes[cache];
          let cursor = cursors[cache];
          let evicted = 0;
          for (; used > room; cursor = (cursor + 1) | 0) {
            const bytes = logs[log | (cursor & logMask)];
            used -= bytes;
            evicted = (evicted + Number(bytes > 0)) | 0;
          }
          usedBytes[cache] = used + size;
          cursors[cache] = cursor;
          evictions[cache] += evicted;
          logs[log | (ends[cache] & logMask)] = size;
          records[(record + cache) | 0] = ends[cache]++;
        }
      }
      for (; moving !== 0; moving &= moving - 1) {
        const each = 31 - Math.clz32(moving & -moving);
        const log = Math.imul(each, logLength);
        logs[log | (records[(record + each) | 0] & logMask)] = 0;
        logs[log | (ends[each] & logMask)] = size;
        records[(record + each) | 0] = ends[each]++;
      }
    }
  }

  /** A request adds one record, and at most one place to each log. */
  private makeRoom(request: number): void {
    const { caches, cursors, ends, logs, logLength, records, recordCount } = this;
    let isFull = false;
    for (let cache = 0; cache < caches; cache++) {
      const log = cache * logLength;
      while (cursors[cache] < ends[cache] && logs[log | (cursors[cache] & (logLength - 1))] === 0)
        cursors[cache]++;
      isFull ||= ends[cache] - cursors[cache] + BLOCK > logLength;
    }
    if (isFull) [this.logs, this.logLength] = [doubled(logs, logLength), 2 * logLength];

    let { oldest } = this;
    for (; oldest < request; oldest++) {
      const record = Math.imul(oldest & (recordCount - 1), caches);
      let held = 0;
      for (let cache = 0; cache < caches; cache++)
        held |= cursors[cache] - 1 - records[record + cache];
      if (held < 0) break;
    }
    this.oldest = oldest;
    if (request - this.oldest + BLOCK > recordCount)
      [this.records, this.recordCount] = [doubled(records, records.length), 2 * recordCount];
  }
}

function sendMessages(
  network: Network,
  object: Int32Array,
  cacheOf: Uint16Array,
  start: number,
  verdicts: Int32Array,
): void {
  for (let i = 0, request = start; i < verdicts.length; i++, request++) {
    if (verdicts[i] === cacheOf[request]) continue;
    network.queryAll(cacheOf[request], object[request]);
    if (verdicts[i] !== MISS) network.fetch(cacheOf[request], verdicts[i], object[request]);
  }
}
