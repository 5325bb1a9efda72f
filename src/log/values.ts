// The values of fields, as servers write them in any format.

/** Milliseconds in each unit of time. */
export const UNIT_MS = { s: 1000, ms: 1, us: 1e-3, ns: 1e-6 } as const;

export function unitName(unitMs: number | undefined): string | undefined {
  return Object.entries(UNIT_MS).find(([, ms]) => ms === unitMs)?.[0];
}

export const isBlank = (text: string): boolean => text === '' || text === '-';

/**
 * The URL is all that stands between the method and the version, blanks at its end included.
 * HTTP/0.9 requests have no version, and a request that never arrived is logged as `-`.
 */
export function splitRequest(request: string): [method: string, url: string] {
  const line = request.replace(/[ \t](?:HTTP|NONE|ICP|HTCP|FTP)\/[\w.]{1,8}$/i, '');
  const gap = /[ \t]+/.exec(line);
  return gap === null
    ? ['-', line]
    : [line.slice(0, gap.index), line.slice(gap.index + gap[0].length)];
}

export function withQuery(url: string, query: string): string {
  return isBlank(query) || url.includes('?') ? url : `${url}?${query.replace(/^\?/, '')}`;
}

/** lancache leaves the query out of its key, since stores sign each download's URL anew. */
export function dropQuery(record: { url: string }): void {
  record.url = record.url.replace(/\?[^#]*/, '');
}

/** Where a cache stores ranges apart, each is an object, and a reply that holds one is whole. */
export function sliceOf(record: { url: string; status?: number }, range: string): void {
  if (isBlank(range) || record.status !== 206) return;
  record.url += `#${range.replaceAll(' ', '')}`;
  record.status = 200;
}

/** A client's port changes with every connection. */
export function withoutPort(client: string): string {
  return client.replace(/^(\d+\.\d+\.\d+\.\d+|\[[\da-f:.]+\]):\d+$/i, '$1');
}

/** In a list of forwarders, the first is the client. */
export function firstAddress(list: string): string {
  const comma = list.indexOf(',');
  return withoutPort(comma < 0 ? list : list.slice(0, comma));
}

const ONE_DURATION = String.raw`(?:[+-]?\d{1,15}(?:\.\d{1,9})?(?:[mun]?s)?|-)`;
/** nginx lists a time for each server that it tried. */
export const DURATION = `${ONE_DURATION}(?:(?:, ?| : )${ONE_DURATION}){0,32}`;

/** The sum of a `DURATION`. A unit that follows a number outranks `unitMs`. */
export function durationMs(text: string, unitMs: number): number {
  if (text >= '0' && !Number.isNaN(Number(text))) return Number(text) * unitMs;
  let total = 0;
  for (const [, sign, count, unit] of text.matchAll(/(-?)([\d.]+)([mun]?s)?/g)) {
    if (sign === '') total += Number(count) * (UNIT_MS[unit as keyof typeof UNIT_MS] ?? unitMs);
  }
  return total;
}

/** Undoes the escapes of nginx, Apache, varnishncsa and JSON. */
export function unescaped(text: string): string {
  return text.replace(/\\(?:(?:x|u00)([\da-f]{2})|(.))/gi, (_, hex?: string, letter?: string) =>
    hex === undefined ? (letter ?? '') : String.fromCharCode(parseInt(hex, 16)),
  );
}
