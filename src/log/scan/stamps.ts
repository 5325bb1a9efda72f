// Dates, without a string for each. Most of a log's dates differ from the one before only in their
// minutes and seconds, so only the first of each hour is parsed.
import { viewOf } from '../../support/interner.js';
import type { Stamp } from './plan.js';

const ZERO = 48;
const LONGEST = 60;
const CLOCK = /(?<=\d\d:)\d\d:\d\d(?:[.,](\d{1,9}))?(?![:\d])/;

export class StampReader {
  timeMs = 0;
  /** The last date that was parsed and the byte after it, but for the digits that may change. */
  private readonly known = viewOf(new Uint8Array(LONGEST + 4));
  private readonly mask = new Uint8Array(LONGEST + 4);
  private readonly maskView = viewOf(this.mask);
  /** 0 while none is known. */
  private length = 0;
  private minutesAt = 0;
  private decimals = 0;
  private hourMs = 0;
  /** By a date's form: whether what looks like its minutes and seconds really are. */
  private readonly hasClock = new Map<string, boolean>();

  constructor(private readonly stamp: Stamp) {}

  /** Sets `timeMs` and returns the date's end, or −1. */
  read(bytes: Buffer, view: DataView, at: number): number {
    const { known, maskView, length } = this;
    if (length === 0) return this.parse(bytes, at);
    for (let i = 0; i <= length; i += 4) {
      const difference = view.getInt32(at + i, true) ^ known.getInt32(i, true);
      if ((difference & maskView.getInt32(i, true)) !== 0) return this.parse(bytes, at);
    }
    this.timeMs = this.hourMs + this.sinceHourMs(bytes, at + this.minutesAt);
    return Number.isNaN(this.timeMs) ? this.parse(bytes, at) : at + length;
  }

  private sinceHourMs(bytes: Buffer, at: number): number {
    const tensOfMinutes = (bytes[at] - ZERO) >>> 0;
    const minutes = (bytes[at + 1] - ZERO) >>> 0;
    const tensOfSeconds = (bytes[at + 3] - ZERO) >>> 0;
    const seconds = (bytes[at + 4] - ZERO) >>> 0;
    if (tensOfMinutes > 5 || minutes > 9 || tensOfSeconds > 5 || seconds > 9) return NaN;
    let digits = 10 * tensOfSeconds + seconds;
    let scale = 1;
    for (let i = 0; i < this.decimals; i++, scale *= 10) {
      const digit = (bytes[at + 6 + i] - ZERO) >>> 0;
      if (digit > 9) return NaN;
      digits = 10 * digits + digit;
    }
    return 60_000 * (10 * tensOfMinutes + minutes) + Math.round(1000 * (digits / scale));
  }

  private parse(bytes: Buffer, at: number): number {
    const ahead = bytes.toString('latin1', at, at + LONGEST + 1);
    // eslint-disable-next-line no-control-regex
    const [text = ''] = this.stamp.pattern.exec(ahead.split(/[\x00-\x08\x0a-\x1f]/, 1)[0]) ?? [];
    const timeMs = text === '' || text.length >= LONGEST ? undefined : this.stamp.toMs(text);
    if (timeMs === undefined) return -1;
    this.timeMs = timeMs;
    this.length = 0;
    const clock = CLOCK.exec(text);
    if (clock === null || !this.isClock(text, clock.index)) return at + text.length;

    this.minutesAt = clock.index;
    this.decimals = clock.at(1)?.length ?? 0;
    this.hourMs = timeMs - this.sinceHourMs(bytes, at + clock.index);
    this.length = text.length;
    for (let i = 0; i <= text.length; i++) this.known.setUint8(i, bytes[at + i]);
    this.mask.fill(0).fill(255, 0, text.length + 1);
    for (const from of [0, 3]) this.mask.fill(0, clock.index + from, clock.index + from + 2);
    this.mask.fill(0, clock.index + 6, clock.index + 6 + this.decimals);
    return at + text.length;
  }

  private isClock(text: string, minutesAt: number): boolean {
    const form = text.replace(/\d/g, '0');
    if (!this.hasClock.has(form)) {
      const [head, tail] = [text.slice(0, minutesAt), text.slice(minutesAt + 5)];
      const at = (clock: string, digit: string): number =>
        this.stamp.toMs(head + clock + tail.replace(/^([.,])\d/, `$1${digit}`)) ?? NaN;
      const tenths = /^[.,]\d/.test(tail) ? 500 : 0;
      this.hasClock.set(form, at('59:58', '5') - at('00:00', '0') === 3_598_000 + tenths);
    }
    return this.hasClock.get(form) === true;
  }
}
