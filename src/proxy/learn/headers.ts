// What the logged headers say of each object, as the program would read them.
import { REQUEST } from '../../trace/http.js';
import type { ProxySettings } from '../settings.js';
import { endMs, type History, KIND, showsObject } from './history.js';
import type { ProxyReading, ReplyHeaders } from './reading.js';

/** By object. */
export interface Stated {
  /** 1 or 0, or −1 if the headers do not say. */
  storable: Int8Array;
  /** Whole seconds, or NaN if the headers do not say. */
  lifetimeS: Float64Array;
}

/** The first whole reply, since a 304 may leave headers out. Failing that any reply, or −1. */
function replyToRead({ first, facts, status }: History, object: number): number {
  let partial = -1;
  for (let at = first[object]; at < first[object + 1]; at++) {
    if (facts[at] & REQUEST.whole) return at;
    if (partial < 0 && showsObject(status[at])) partial = at;
  }
  return partial;
}

export function statedOf(history: History, reading: ProxyReading, settings: ProxySettings): Stated {
  const { objects, kind } = history;
  const { headers, loggedHeaders } = history.exchanges;
  const storable = new Int8Array(objects).fill(-1);
  const lifetimeS = new Float64Array(objects).fill(NaN);
  if (loggedHeaders.length === 0) return { storable, lifetimeS };

  const reply: ReplyHeaders = {
    logged: new Set(loggedHeaders),
    ...{ directives: 0, maxAgeS: NaN, expiresS: NaN, lastModifiedS: NaN, dateS: NaN, ageS: 0 },
  };
  for (let object = 0; object < objects; object++) {
    const at = replyToRead(history, object);
    if (at < 0) continue;
    const i = history.logged[at];
    const dateS = headers.dateS?.[i] ?? NaN;
    reply.directives = headers.directives?.[i] ?? 0;
    reply.maxAgeS = headers.maxAgeS?.[i] ?? NaN;
    reply.expiresS = headers.expiresS?.[i] ?? NaN;
    reply.lastModifiedS = headers.lastModifiedS?.[i] ?? NaN;
    reply.dateS = Number.isNaN(dateS) ? endMs(history, at) / 1000 : dateS;
    // A hit's Age includes the time that it spent in this very cache.
    reply.ageS = kind[at] & KIND.fetch ? headers.ageS?.[i] || 0 : 0;
    storable[object] = Number(reading.mayStore(reply, settings) ?? -1);
    lifetimeS[object] = Math.max(0, Math.floor(reading.lifetimeS(reply, settings) ?? NaN));
  }
  return { storable, lifetimeS };
}
