import type { CacheGroup } from '../cache/cache-group.js';
import type { Trace } from '../trace/trace.js';

// A verdict says how a request was served, in one integer.
const SERVER_BITS = 16;
export const FROM_ORIGIN = 0;
/** Added to a verdict for each hop to another cache that did not have the object. */
export const WASTED_HOP = 1 << SERVER_BITS;

export function servedBy(cache: number): number {
  return cache + 1;
}

/** The cache that had the object, or -1 for the origin. */
export function serverOf(verdict: number): number {
  return (verdict & ((1 << SERVER_BITS) - 1)) - 1;
}

export function wastedHopsOf(verdict: number): number {
  return verdict >> SERVER_BITS;
}

/** 3 × wasted hops + 0 for local, 1 for a peer or 2 for the origin; worked out without branches. */
export function classOf(verdict: number, cache: number): number {
  const server = (verdict & ((1 << SERVER_BITS) - 1)) - 1;
  return (Math.imul(3, verdict >> SERVER_BITS) + Number(server !== cache) + (server >>> 31)) | 0;
}

/** Serves one request, decides on copies, and returns a verdict. It measures nothing. */
export type Router = (cache: number, object: number) => number;

export interface Parameter<T> {
  help: string;
  /** The values, as `--help` shows them. A flag has none. */
  syntax?: string;
  /** `text` is missing where the user left the parameter out; `name` is for messages. */
  parse(text: string | undefined, caches: number, name: string): T;
}

export interface Policy<P = Record<string, unknown>> {
  name: string;
  help: string;
  parameters: { [K in keyof P]: Parameter<P[K]> };
  /** The only eviction rules that it works with, if it cannot take every one. */
  evictions?: readonly string[];
  start(group: CacheGroup, parameters: P, trace: Trace): Router;
}

/** Infers the parameters' types from their declarations. */
export function definePolicy<P extends Record<string, unknown>>(policy: Policy<P>): Policy<P> {
  return policy;
}
