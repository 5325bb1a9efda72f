// Trace time. It never runs backwards: a timestamp below an earlier one leaves the clock as it is.
import { DataError } from '../support/errors.js';
import type { Trace } from './trace.js';

export function requireTimes(trace: Trace, user: string): void {
  if (trace.input.fields.includes('time')) return;
  throw new DataError(`${user} needs each request's time, and the log has none.`);
}

/** From the first request to the latest. */
export function spanMs({ timeMs }: Trace): number {
  let latest = timeMs[0];
  for (let i = 1; i < timeMs.length; i++) if (timeMs[i] > latest) latest = timeMs[i];
  return latest - timeMs[0];
}

/** For each of some ascending times, the first request at or after it, or else the trace's length. */
export function requestsAt({ timeMs }: Trace, times: readonly number[]): number[] {
  let request = 0;
  return times.map((time) => {
    while (request < timeMs.length && timeMs[request] < time) request++;
    return request;
  });
}

/** The time of the request that is being served. It runs only if something requires it. */
export class Clock {
  nowMs = -Infinity;
  /** @internal */
  running = false;

  constructor(private readonly trace: Trace) {}

  /** `user` names what needs the time, for the message if the log has none. */
  require(user: string): void {
    requireTimes(this.trace, user);
    this.running = true;
  }

  /** @internal */
  advanceTo(request: number): void {
    const time = this.trace.timeMs[request];
    if (time > this.nowMs) this.nowMs = time;
  }
}
