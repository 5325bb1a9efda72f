// The sink for a log's lines: filters them, interns their text, and accounts for every one.
import { ENTRIES_AT_ONCE, Entry, type Filler, type Sink } from '../../log/entry.js';
import { OFFSETS, RECORD_BYTES } from '../../log/formats/oracle-general.js';
import type { Field } from '../../log/record.js';
import { loggedOutcome } from '../../log/results.js';
import { DataError } from '../../support/errors.js';
import { hashBytes, Interner } from '../../support/interner.js';
import { fromByteString, quote } from '../../support/text.js';
import { AddressTable } from '../addresses.js';
import { CensusTaker } from '../census.js';
import { isSiblingTraffic, proxyTraffic, ruledOut, type SkipReason } from '../filter.js';
import { IdTable } from './id-table.js';
import { LONGEST_MS, RequestColumns } from './requests.js';
import { needsExchanges, type TraceRules } from '../rules.js';
import { addTotals, countReply, noTotals } from '../totals.js';
import type { SourceInfo, Trace } from '../trace.js';
import { UnsizedReplies } from './unsized.js';

const SHOWN_DAMAGED_LINES = 5;
/** A proxy's workers log a little out of order; a minute is more than that. */
const STEP_BACK_MS = 60_000;
const DASH = 45;

export interface Skipped {
  lines: number;
  bytes: number;
}

/** What is learnt of a file by reading it. */
export interface FileTally extends Pick<SourceInfo, 'path' | 'logged' | 'peerLines'> {
  latestMs: number;
  /** The kept requests whose lines log headers. */
  withHeaders: number;
  stepBack?: { line: number; ms: number };
}

export class Collector implements Sink {
  readonly urls = new Interner();
  /** Addresses, and under `--user login` names too. */
  readonly clients = new Interner();
  readonly columns: RequestColumns;
  readonly skipped = new Map<SkipReason, Skipped>();
  readonly damaged: string[] = [];
  /** Clients that behave as sibling caches and that `--peer` does not name. */
  readonly likelyPeers = new Set<number>();
  readonly unseenPeers: Set<string>;
  readonly unsized = new UnsizedReplies();
  /** The first and last time among the lines that --from and --until left out. */
  readonly outside = { from: Infinity, to: -Infinity };
  readonly totals = noTotals();
  /** A trace file of version 1 has none, and then the sum means nothing. */
  hasTotals = true;
  /** For a sample, unless a trace file comes without one. */
  census?: CensusTaker;
  malformedLines = 0;
  keptBytes = 0;
  logins = 0;

  private file = newTally('');
  private readonly peers = new AddressTable<string>();
  private readonly isPeer: boolean[] = [];
  /** An object is in the sample if its URL's hash is below this. */
  private readonly sampledBelow: number;
  /** While every URL is an id, and no rule can leave a record out. */
  private ids?: IdTable;
  private readonly hashes = new Int32Array(ENTRIES_AT_ONCE);
  private readonly expected = new Int32Array(ENTRIES_AT_ONCE);

  constructor(
    private readonly rules: TraceRules,
    private readonly strict: boolean,
    /** Whether the trace is to have its exchanges. */
    readonly keepsExchanges = true,
  ) {
    this.columns = new RequestColumns(keepsExchanges || needsExchanges(rules));
    this.sampledBelow = rules.sample * 2 ** 32;
    if (rules.sample < 1) this.census = new CensusTaker();
    const keepsAll =
      rules.sample === 1 && rules.peer.length === 0 && (rules.from ?? rules.until) === null;
    this.ids = keepsAll ? new IdTable(this.urls) : undefined;
    for (const peer of rules.peer) this.peers.add(peer, peer);
    this.unseenPeers = new Set(rules.peer);
  }

  get wantsHeaders(): boolean {
    return this.keepsExchanges;
  }

  beginFile(path: string, fields: readonly Field[] = []): FileTally {
    this.file = newTally(path);
    this.unsized.beginFile(this.file.logged, fields);
    return this.file;
  }

  entries(entries: readonly Entry[], count: number, line: number): void {
    this.expectText();
    const { hashes, expected, sampledBelow } = this;
    let sampled = 0;
    for (let i = 0; i < count; i++) {
      hashes[i] = expected[sampled] = hashBytes(
        entries[i].view,
        entries[i].urlStart,
        entries[i].urlEnd,
      );
      if (hashes[i] >>> 0 < sampledBelow) sampled++;
    }
    if (sampled > 1) {
      this.urls.warm(expected, sampled);
      this.columns.warm(expected, sampled);
    }
    for (let i = 0; i < count; i++) this.entry(entries[i], line + i, hashes[i]);
  }

  /** Each record is a miss with status 200, which has no client and no elapsed time. */
  records(view: DataView, line: number): boolean {
    const { ids, columns, file } = this;
    if (ids === undefined) return false;
    const entry = new Entry().fill({ url: '' });
    const client = this.clients.intern(entry.view, 0, 0);
    const count = view.byteLength / RECORD_BYTES;
    const block = new Int32Array(4 * ENTRIES_AT_ONCE);
    for (let done = 0; done < count; done += block.length) {
      const urls = block.subarray(0, count - done);
      ids.internAll(view, done * RECORD_BYTES, urls);
      columns.warmSizes(urls);
      for (let i = 0, at = done * RECORD_BYTES; i < urls.length; i++, at += RECORD_BYTES) {
        entry.timeMs = 1000 * view.getUint32(at + OFFSETS.time, true);
        entry.sizeBytes = view.getUint32(at + OFFSETS.size, true);
        noteTime(file, entry.timeMs, line + done + i);
        columns.push(urls[i], client, entry, 0);
        if (entry.sizeBytes === 0) this.unsized.add(urls[i], entry, 0);
        this.keptBytes += entry.sizeBytes;
      }
    }
    countReply(this.totals, entry.result, entry.status, 0, count);
    file.logged.miss += count;
    return true;
  }

  private entry(entry: Entry, line: number, hash: number): void {
    const { view, urlStart, urlEnd, timeMs, result } = entry;
    const { file, rules } = this;
    noteTime(file, timeMs, line);

    let client = this.clients.intern(view, entry.clientStart, entry.clientEnd);
    const fromPeer =
      rules.peer.length > 0 && (this.isPeer[client] ??= this.matchPeer(client, line));
    const internal = proxyTraffic(entry);
    if (internal !== undefined && !fromPeer && isSiblingTraffic(entry))
      this.likelyPeers.add(client);
    const reason = internal ?? (fromPeer ? 'peer-client' : ruledOut(entry, rules));
    if (reason !== undefined) {
      if (reason === 'time-window') this.noteOutside(timeMs);
      return this.skip(reason, 1, entry.sizeBytes);
    }

    const elapsedMs = Math.min(Math.round(entry.elapsedMs), LONGEST_MS);
    const isSampled = hash >>> 0 < this.sampledBelow;
    this.census?.count(hash, elapsedMs, entry.sizeBytes, isSampled);
    if (!isSampled) return this.skip('not-sampled', 1, entry.sizeBytes);
    if (rules.user === 'login' && hasLogin(entry)) {
      client = this.clients.intern(view, entry.userStart, entry.userEnd);
      this.logins++;
    }
    const url = this.urls.intern(view, urlStart, urlEnd, hash);
    this.columns.push(url, client, entry, elapsedMs);
    if (entry.sizeBytes === 0) this.unsized.add(url, entry, elapsedMs);
    if (entry.headers !== undefined) file.withHeaders++;
    if (countReply(this.totals, result, entry.status, elapsedMs, 1)) this.columns.fetches[url]++;
    this.keptBytes += entry.sizeBytes;
    const outcome = loggedOutcome(result);
    if (outcome === 'miss') file.logged.miss++;
    else if (outcome === 'local') file.logged.local++;
    else file.logged.sibling++;
  }

  filler(kind: Filler): void {
    this.skip(kind, 1, 0);
  }

  malformed(text: string, line: number): void {
    if (this.malformedLines++ >= SHOWN_DAMAGED_LINES && !this.strict) return;
    const place = `${this.file.path}:${line}`;
    const shown = quote(fromByteString(text.slice(0, 1000)));
    if (this.strict) {
      throw new DataError(`${place}: a malformed line, and --strict allows none: ${shown}`);
    }
    this.damaged.push(`${place}: ${shown}`);
  }

  skip(reason: SkipReason, lines: number, bytes: number): void {
    let skipped = this.skipped.get(reason);
    if (skipped === undefined) this.skipped.set(reason, (skipped = { lines: 0, bytes: 0 }));
    skipped.lines += lines;
    skipped.bytes += bytes;
  }

  /** Takes in a trace that was made under the same rules. Returns where each of its files ends. */
  absorb(trace: Trace): number[] {
    const { counts, input, exchanges } = trace;
    const { columns } = this;
    this.expectText();
    this.malformedLines += counts.malformed;
    this.keptBytes += input.keptBytes;
    for (const [reason, lines] of Object.entries(counts.skipped) as [SkipReason, number][]) {
      this.skip(reason, lines, input.skippedBytes[reason] ?? 0);
    }
    if (input.totals === undefined) this.hasTotals = false;
    else addTotals(this.totals, input.totals);
    if (input.census === undefined) this.census = undefined;
    else this.census?.absorb(input.census);
    this.unseenPeers.clear();
    this.logins += counts.requests;

    const entry = new Entry();
    return input.files.map((_, file) => {
      trace.source.forEach((source, i) => {
        if (source !== file) return;
        const object = trace.object[i];
        entry.timeMs = trace.timeMs[i];
        entry.sizeBytes = trace.sizeBytes[object];
        const client = this.clients.internName(trace.clientNames, trace.client[i]);
        const url = this.urls.internName(trace.urls, trace.url[object]);
        columns.push(url, client, entry, trace.originTimeMs[object]);
        if (exchanges !== undefined) columns.exchanges?.copy(columns.length - 1, exchanges, i);
      });
      return this.columns.length;
    });
  }

  /** Gives back the memory that only reading needs. */
  close(): void {
    this.ids?.close();
    this.urls.close();
  }

  private expectText(): void {
    if (this.ids === undefined) return;
    this.ids.close();
    this.ids = undefined;
    this.urls.index();
  }

  private noteOutside(timeMs: number): void {
    this.outside.from = Math.min(this.outside.from, timeMs);
    this.outside.to = Math.max(this.outside.to, timeMs);
  }

  private matchPeer(client: number, line: number): boolean {
    const pattern = this.peers.find(fromByteString(this.clients.nameAt(client)));
    if (pattern === undefined) return false;
    this.unseenPeers.delete(pattern);
    this.file.peerLines.push(line);
    return true;
  }
}

function newTally(path: string): FileTally {
  return {
    path,
    logged: { local: 0, sibling: 0, miss: 0 },
    peerLines: [],
    latestMs: -Infinity,
    withHeaders: 0,
  };
}

function noteTime(file: FileTally, timeMs: number, line: number): void {
  if (timeMs > file.latestMs) file.latestMs = timeMs;
  else if (timeMs <= file.latestMs - STEP_BACK_MS)
    file.stepBack ??= { line, ms: file.latestMs - timeMs };
}

function hasLogin({ view, userStart, userEnd }: Entry): boolean {
  return userEnd > userStart + 1 || (userEnd > userStart && view.getUint8(userStart) !== DASH);
}
