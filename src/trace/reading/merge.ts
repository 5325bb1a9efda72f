// Several files' requests into one order: file order within a file, and between files the earlier
// timestamp first, with ties to the earlier file.
import type { Column } from '../../support/columns.js';
import { exchangeColumns } from '../exchange-columns.js';
import type { Requests } from './requests.js';

export function columnsOf({ url, client, source, timeMs, exchanges }: Requests): Column[] {
  return [url, client, source, timeMs, ...exchangeColumns(exchanges)];
}

/** Merges in place. `ends` says where each file's requests end. */
export function mergeByTime(requests: Requests, ends: readonly number[]): void {
  if (ends.length < 2) return;
  const order = mergeOrder(requests.timeMs, ends);
  const scratch = new ArrayBuffer(8 * order.length);
  for (const column of columnsOf(requests)) {
    const type = column.constructor as new (b: ArrayBuffer, at: number, length: number) => Column;
    const before = new type(scratch, 0, order.length);
    before.set(column);
    for (let i = 0; i < order.length; i++) column[i] = before[order[i]];
  }
}

function mergeOrder(timeMs: Float64Array, ends: readonly number[]): Int32Array {
  const next = [0, ...ends.slice(0, -1)];
  const before = (a: number, b: number): boolean =>
    timeMs[next[a]] < timeMs[next[b]] || (timeMs[next[a]] === timeMs[next[b]] && a < b);
  // A binary heap of the files that have requests left. A sorted list is one.
  const heap = [...ends.keys()].filter((file) => next[file] < ends[file]);
  heap.sort((a, b) => (before(a, b) ? -1 : 1));

  const order = new Int32Array(timeMs.length);
  for (let i = 0; i < order.length; i++) {
    let file = heap[0];
    order[i] = next[file]++;
    if (next[file] === ends[file]) file = heap.pop() ?? file;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && before(heap[child + 1], heap[child])) child++;
      if (before(file, heap[child])) break;
      heap[at] = heap[child];
      at = child;
    }
    if (at < heap.length) heap[at] = file;
  }
  return order;
}

/**
 * Before the merge: the files whose requests are those of an earlier file, as far as the shorter of
 * the two goes. A copy may be compressed, and a log may have grown since it was copied.
 */
export function findCopies(
  columns: readonly Column[],
  ends: readonly number[],
): Map<number, number> {
  const part = (column: Column, file: number): Column =>
    column.subarray(ends[file - 1] ?? 0, ends[file]);
  const agree = (a: Column, b: Column): boolean =>
    a.subarray(0, b.length).every((value, i) => value === b[i]);
  const byFirstRequest = new Map<string, number[]>();
  const copyOf = new Map<number, number>();
  for (const file of ends.keys()) {
    if (part(columns[0], file).length === 0) continue;
    const first = columns.map((column) => part(column, file)[0]).join();
    const alike = byFirstRequest.get(first) ?? [];
    const earlier = alike.find((other) =>
      columns.every((column) => agree(part(column, file), part(column, other))),
    );
    if (earlier === undefined) byFirstRequest.set(first, [...alike, file]);
    else copyOf.set(file, earlier);
  }
  return copyOf;
}

/** How many merged requests repeat one of another file: the same time, client and URL. */
export function countRepeats({ url, client, source, timeMs }: Requests, urls: number): number {
  // One past the first request for each URL at its latest time.
  const first = new Int32Array(urls);
  let repeats = 0;
  for (let i = 0; i < url.length; i++) {
    const earlier = first[url[i]] - 1;
    if (earlier < 0 || timeMs[earlier] !== timeMs[i]) first[url[i]] = i + 1;
    else if (client[earlier] === client[i] && source[earlier] !== source[i]) repeats++;
  }
  return repeats;
}
