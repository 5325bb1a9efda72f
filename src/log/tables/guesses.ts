// What a table's header leaves open and its first rows suggest. A guess that could be wrong comes
// with a warning that names the option to overrule it.
import { quote } from '../../support/text.js';
import { always, resemblance, shareOf, type Telling, unreadWarning } from '../looks.js';
import { RESULTS, tagResult } from '../results.js';
import {
  type ColumnField,
  type ColumnMap,
  columnsRead,
  parseColumns,
  simplify,
} from './columns.js';
import { Ambiguous, type FormatOptions } from '../format.js';
import { NGINX_KEYS } from './layouts.js';
import type { NumberParser } from './numbers.js';

interface Sample {
  names: readonly string[];
  map: ColumnMap;
  cells: (field: ColumnField) => string[];
  column: (index: number) => string[];
  number: NumberParser;
}

export interface Guesses {
  units: {
    elapsedMs: number;
    /** Milliseconds in a unit of time. Without one, a count's size shows its unit. */
    time?: number | 'days';
  };
  /** Every elapsed time was 0, which shows no unit. */
  undecided: boolean;
  /** The columns are named after nginx's variables. */
  nginx: boolean;
  warnings: string[];
}

/** The years 1990 to 2099, as a spreadsheet counts days. */
const SERIAL_DAYS = { first: 32_874, last: 73_050 };
const SECOND_MS = 1000;
/** Where many requests seem to take longer, their times are in a finer unit. */
const LONGEST_USUAL_MS = 60_000;

/** The cells that hold a number with one reading. */
function numbersIn(cells: string[], number: NumberParser): number[] {
  return cells.flatMap((text) => {
    try {
      return number(text, false) ?? [];
    } catch (error) {
      if (error instanceof Ambiguous) return [];
      throw error;
    }
  });
}

/** Loggers write milliseconds whole, and seconds with a fraction. */
function looksLikeSeconds(values: number[]): boolean {
  const small = values.filter((value) => value < 10);
  return small.length > values.length / 2 && !values.every(Number.isInteger);
}

/** A second is about a hundred-thousandth of a day, so such times have long fractions. */
function looksLikeSerialDays(values: number[]): boolean {
  return (
    values.every((value) => value >= SERIAL_DAYS.first && value <= SERIAL_DAYS.last) &&
    values.some((value) => value !== Number(value.toFixed(3)))
  );
}

function unreadWarnings({ names, map, cells, column }: Sample, chosen: ColumnField[]): string[] {
  const { index } = map;
  const lacking: Record<Telling, boolean> = {
    host:
      index.host === undefined &&
      !map.more.url?.length &&
      shareOf(cells('url'), /^(?:[A-Z]+ )?\//) > 0,
    elapsed: index.elapsed === undefined && index.end === undefined,
    result: cells('result').every((tag) => tagResult(tag) === RESULTS.unknown),
    range: index.range === undefined,
  };
  const read = columnsRead(map).map(([, at]) => at);
  return names.flatMap((name, at) => {
    const field = read.includes(at) ? undefined : resemblance(name, column(at));
    if (field === undefined || !lacking[field] || chosen.includes(field)) return [];
    return [unreadWarning(`the column ${quote(name)}`, name || String(at + 1), field)];
  });
}

export function guessColumns(sample: Sample, options: FormatOptions): Guesses {
  const { names, map, cells, number } = sample;
  const chosen = parseColumns(options.columns).map(({ field }) => field);
  const name = (field: ColumnField): string => names[map.index[field] ?? -1] ?? '';
  const warnings: string[] = [];
  const warn = (field: ColumnField, guess: string, otherwise: string, option: string): void => {
    const column = quote(name(field));
    warnings.push(
      `the column ${column} ${guess}. If ${otherwise}, pass --columns ${quote(option)}.`,
    );
  };

  const { elapsed, time } = map.unitMs;
  // Seconds are what a count's size suggests anyway, and `timestamps` only ends like them.
  const units: Guesses['units'] = {
    elapsedMs: elapsed ?? 1,
    time: time === SECOND_MS ? undefined : time,
  };
  const times = numbersIn(cells('elapsed'), number);
  const allZero = times.every((value) => value === 0);
  const nginx = names.some((each) => NGINX_KEYS.test(simplify(each)));
  // nginx writes seconds with a fraction, so whole numbers under its names are someone else's.
  const nginxSeconds =
    nginx &&
    /^(?:request|upstreamresponse)time$/.test(simplify(name('elapsed'))) &&
    (!cells('elapsed').some((text) => /[1-9]/.test(text)) || !always(cells('elapsed'), /^\d+$/));
  if (elapsed === undefined && nginxSeconds) units.elapsedMs = SECOND_MS;
  else if (elapsed === undefined && looksLikeSeconds(times)) {
    units.elapsedMs = SECOND_MS;
    const option = `elapsed=${name('elapsed')}:ms`;
    warn('elapsed', 'has no unit and is read as seconds', 'it holds milliseconds', option);
  }
  // A product's unit can be set otherwise, and only seconds are written with a fraction.
  const setOtherwise =
    elapsed === SECOND_MS &&
    map.layout !== undefined &&
    !chosen.includes('elapsed') &&
    !allZero &&
    times.every(Number.isInteger) &&
    times.some((value) => value >= 100);
  const tooLong = times.filter((value) => value > LONGEST_USUAL_MS).length > times.length / 3;
  if (setOtherwise || (elapsed === undefined && tooLong)) {
    units.elapsedMs = 1;
    const option = `elapsed=${name('elapsed')}:UNIT`;
    warn('elapsed', 'is read as milliseconds', 'its UNIT is s, us or ns', option);
  }
  if (time === undefined && looksLikeSerialDays(numbersIn(cells('time'), number))) {
    units.time = 'days';
    const option = `time=${name('time')}:s`;
    warn('time', "is read as a spreadsheet's count of days", 'it holds seconds', option);
  }

  for (const field of ['url', 'time'] as const) {
    const rounded = cells(field).find((text) => /^\d[.,]\d{1,5}E\+(?:09|1\d)$/.test(text));
    if (rounded === undefined) continue;
    warnings.push(
      `the column ${quote(name(field))} holds ${rounded}, so a spreadsheet has rounded its digits ` +
        'away. Format it as a number or as text, and save it again.',
    );
  }

  const urls = cells('url');
  const numbersRows = urls.length > 2 && urls.every((id, i) => Number(id) === Number(urls[0]) + i);
  if (!chosen.includes('url') && numbersRows) {
    warn('url', 'is read as the object, but it seems to number the rows', 'it does', 'url=NAME');
  }
  const onlyPaths =
    /^(?:servername)?$/.test(simplify(name('host'))) && urls.some((url) => url.startsWith('/'));
  if (!chosen.includes('client') && /^host(?:name)?$/i.test(name('client')) && onlyPaths) {
    warn('client', 'is read as the client', 'it names the server', `host=${name('client')}`);
  }
  const undecided =
    map.index.elapsed !== undefined && elapsed === undefined && !nginxSeconds && allZero;
  return { units, undecided, nginx, warnings: [...warnings, ...unreadWarnings(sample, chosen)] };
}
