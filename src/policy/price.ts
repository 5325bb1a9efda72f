import { parseDuration, parseShare } from '../support/units.js';

/** What a hop to another cache costs: a share of the object's origin time, plus a fixed time. */
export interface Price {
  share: number;
  ms: number;
}

/** A time such as `5ms`, or a share. */
export function parsePrice(option: string, text: string): Price {
  return /s$/.test(text)
    ? { share: 0, ms: parseDuration(option, text) }
    : { share: parseShare(option, text), ms: 0 };
}
