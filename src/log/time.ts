// Timestamps as logs and spreadsheets write them, to milliseconds since 1970. A time without a zone
// is taken as UTC, so that results do not depend on the machine.
import { oneOf } from '../support/errors.js';
import { quote } from '../support/text.js';
import { Ambiguous } from './format.js';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

const YEAR = String.raw`(?<year>\d{4})`;
const SHORT_YEAR = String.raw`(?<year>\d{4}|\d\d)`;
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th)?`;
const MONTH_NAME = '(?<month>[a-z]{3,9})\\.?';
const CLOCK = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d(?:[.,]\d{1,9})?))?(?: ?(?<half>[ap])\.?m\.?)?`;
const ZONE = String.raw`(?: ?(?:Z|UTC|GMT))?(?: ?(?<zone>[+-]\d\d(?::?\d\d)?))?`;
const dated = (date: string): RegExp =>
  new RegExp(`^(?:[a-z]{3,9},? )??${date}(?:(?:[T:_]|,? {1,2})${CLOCK}${ZONE})?$`, 'i');

const NUMERIC_DATE = dated(String.raw`(?<a>\d\d?)(?<mark>[/.-])(?<b>\d\d?)\k<mark>${SHORT_YEAR}`);
const PLAIN_DATES = [
  dated(`${DAY}[/ -]${MONTH_NAME}[/ -]${SHORT_YEAR}`),
  dated(String.raw`${YEAR}[/.-](?<month>\d\d?)[/.-]${DAY}`),
  dated(`${MONTH_NAME} ${DAY},? ${YEAR}`),
  new RegExp(`^(?:[a-z]{3} )?${MONTH_NAME} {1,2}${DAY} ${CLOCK}${ZONE} ${YEAR}$`, 'i'),
];
/** ISO 8601's basic form. As a count of milliseconds, its 14 digits would lie after the year 2570. */
const COMPACT = new RegExp(
  String.raw`^(?<year>(?:19|20)\d\d)(?<month>\d\d)(?<day>\d\d)[T_ -]?(?<hour>\d\d)(?<minute>\d\d)` +
    String.raw`(?<second>\d\d(?:[.,]\d{1,9})?)${ZONE}$`,
);
const LATEST_MS = Date.UTC(9999, 0);

type Parts = Partial<Record<string, string>>;

/** A count since 1970. Its unit shows in its size: seconds, or milli-, micro- or nanoseconds. */
export function epochToMs(count: number): number | undefined {
  let ms = count * 1000;
  for (let rest = count; rest >= 1e11 && rest < Infinity; rest /= 1000) ms /= 1000;
  return count >= 0 && count < 1e20 && ms < LATEST_MS ? Math.round(ms) : undefined;
}

/** A count since 1970 in a unit that is known. */
export function countToMs(count: number, unitMs: number): number | undefined {
  const ms = Math.round(count * unitMs);
  return ms >= 0 && ms < LATEST_MS ? ms : undefined;
}

/** Reads any form in which day and month cannot be mistaken for each other. */
export function parseTime(text: string): number | undefined {
  const compact = COMPACT.exec(text)?.groups;
  if (compact !== undefined) return timeFromParts(compact);
  if (/^\d{1,19}(?:[.,]\d{1,9})?$/.test(text)) return epochToMs(Number(text.replace(',', '.')));
  if (text.length > 64) return undefined;
  for (const pattern of PLAIN_DATES) {
    const parts = pattern.exec(text)?.groups;
    if (parts !== undefined) return timeFromParts(parts);
  }
  return undefined;
}

export function timeFromParts(parts: Parts): number | undefined {
  const { month: monthText = '', half, zone = '+00' } = parts;
  const month = /^\d/.test(monthText)
    ? Number(monthText) - 1
    : MONTHS.indexOf(monthText.slice(0, 3).toLowerCase());
  let year = Number(parts.year);
  if (year < 100) year += year < 70 ? 2000 : 1900;
  const day = Number(parts.day);
  let hour = Number(parts.hour ?? 0);
  if (half !== undefined) hour = (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
  const minute = Number(parts.minute ?? 0);
  const second = Number(parts.second?.replace(',', '.') ?? 0);
  const midnight = Date.UTC(year, month, day);
  const exists = day >= 1 && midnight < Date.UTC(year, month + 1) && month >= 0 && month < 12;
  if (!exists || hour > 23 || minute > 59 || second >= 61) return undefined;
  const zoneMinutes = 60 * Number(zone.slice(1, 3)) + Number(zone.slice(3).replace(':', ''));
  const minutes = 60 * hour + minute - (zone.startsWith('-') ? -zoneMinutes : zoneMinutes);
  return midnight + 60_000 * minutes + Math.round(1000 * second);
}

/** Neighbouring lines mostly share a timestamp, so a parser remembers the last one. */
export function remembering<T>(parse: (text: string) => T): (text: string) => T {
  let last: { text: string; value: T } | undefined;
  return (text) => {
    if (last?.text !== text) last = { text, value: parse(text) };
    return last.value;
  };
}

/** Also reads dates such as 17/12/2026, in the order that `sample` or the user settles. */
export function timeParser(
  sample: readonly string[],
  dateOrder: string | undefined,
): (text: string) => number | undefined {
  let order = dateOrder === undefined ? undefined : oneOf('date order', dateOrder, ['dmy', 'mdy']);
  const learn = ({ a, b, mark }: Parts): void => {
    if (Number(a) > 12 || mark === '.') order ??= 'dmy';
    else if (Number(b) > 12) order ??= 'mdy';
  };
  for (const text of sample) learn(NUMERIC_DATE.exec(text)?.groups ?? {});

  return remembering((text) => {
    const parts = NUMERIC_DATE.exec(text)?.groups;
    if (parts === undefined) return parseTime(text);
    learn(parts);
    if (order === undefined && Number(parts.a) !== Number(parts.b)) {
      throw new Ambiguous(
        `in ${quote(text)} the day and the month could be either. ` +
          'Say which with --date-order dmy or --date-order mdy.',
      );
    }
    const [day, month] = order === 'mdy' ? [parts.b, parts.a] : [parts.a, parts.b];
    return timeFromParts({ ...parts, day, month });
  });
}
