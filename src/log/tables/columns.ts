// Which column of a CSV file, or key of a JSON line, holds which field.
import { DataError, unknownName, UsageError } from '../../support/errors.js';
import { fromByteString, quote, someOf } from '../../support/text.js';

/** Usual names, best first, without case or punctuation. */
const USUAL_NAMES = {
  url: 'url requesturl urlfull urloriginal fullurl uri requesturi csuri csuristem csuripath clientrequesturi requestpath path link objectid objid object key request resource id',
  time: 'ts timestamp epoch unixtime msec edgestarttimestamp datetime timeiso8601 timelocal time requestedat clocktime date',
  date: 'date day',
  client:
    'client clientip clientaddr clientaddress clientid clienthost remoteaddr remoteip remotehost requestclientip requestremoteip srcip sourceip sourceaddress cip ip ipaddress src source host hostname',
  user: 'user username login remoteuser csusername authuser userid',
  size: 'size bytes sizebytes objsize objectsize bytessent bodybytessent scbytes responsesize responsebytes replysize httpresponsebytes edgeresponsebytes bytesout contentlength length',
  elapsed:
    'elapsed elapsedtime origintime duration responsetime latency timetaken requesttime upstreamresponsetime',
  method: 'method requestmethod httpmethod httprequestmethod clientrequestmethod csmethod verb',
  status:
    'status statuscode httpstatus httpstatuscode httpcode responsecode responsestatus httpresponsestatuscode edgeresponsestatus scstatus response code',
  result: 'result resultcode cacheresult cachestatus upstreamcachestatus squidstatus action tag',
  hierarchy: 'hierarchy hier hierarchycode hiercode peerstatus',
  host: 'httphost requesthost clientrequesthost cshost vhost domain host hostname',
  query: 'query querystring csuriquery args',
};

export type ColumnField = keyof typeof USUAL_NAMES;
const COLUMN_FIELDS = Object.keys(USUAL_NAMES) as ColumnField[];

const MS_PER_UNIT: [RegExp, number][] = [
  [/^(?:in)?(?:ms|msecs?|millis|milliseconds)$/, 1],
  [/^(?:in)?(?:s|secs?|seconds)$/, 1000],
  [/^(?:in)?(?:[uµμ]s|usecs?|micros|microseconds)$/, 1e-3],
  [/^(?:in)?(?:ns|nanos|nanoseconds)$/, 1e-6],
];

export interface ColumnMap {
  index: Partial<Record<ColumnField, number>>;
  /** Milliseconds in the unit of a column, where the user or its name gave one. */
  unitMs: Partial<Record<ColumnField, number>>;
}

/** In `--columns`, the column of a field that is not to be read. */
export const NO_COLUMN = '-';

export interface ChosenColumn {
  field: ColumnField;
  column: string;
  unitMs?: number;
}

export const simplify = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
const unitMs = (unit: string): number | undefined =>
  MS_PER_UNIT.find(([pattern]) => pattern.test(unit))?.[1];

/** The unit in a name such as `durationMs`, `wait_s` or `Dauer (ms)`. */
function unitInName(field: 'time' | 'elapsed', heading: string): number | undefined {
  const name = simplify(heading);
  const stems = USUAL_NAMES[field].split(' ').filter((usual) => name.startsWith(usual));
  const words = heading.split(/[^\p{L}\p{N}]+/u).filter((word) => word !== '');
  const endings = [...stems.map((stem) => name.slice(stem.length)), ...words.slice(1).slice(-1)];
  return endings.map((ending) => unitMs(simplify(ending))).find((ms) => ms !== undefined);
}

/** Reads `--columns url=Link,size=4,elapsed=Wait:s`. */
export function parseColumns(text: string | undefined): ChosenColumn[] {
  return (text?.split(',') ?? []).map((pair) => {
    const match = /^([^=]+)=(.+?)(?::(s|ms|us|ns))?$/.exec(pair.trim());
    if (match === null) {
      throw new UsageError(`--columns: ${quote(pair)} should read field=column, as in url=Link.`);
    }
    const field = COLUMN_FIELDS.find(
      (known) => known === simplify(match[1]) || (known === 'size' && match[1] === 'bytes'),
    );
    if (field === undefined) throw unknownName('field in --columns', match[1], COLUMN_FIELDS);
    return { field, column: match[2].trim(), unitMs: unitMs(match[3] ?? '') };
  });
}

/** The columns of a header, or nothing if it lacks the URL or a chosen column. */
export function mapColumns(
  header: readonly string[],
  chosen: readonly ChosenColumn[],
): ColumnMap | undefined {
  const names = header.map((name) => simplify(fromByteString(name)));
  const map: ColumnMap = { index: {}, unitMs: {} };
  for (const { field, column, unitMs: unit } of chosen) {
    if (column === NO_COLUMN) continue;
    const index = /^\d+$/.test(column) ? Number(column) - 1 : names.indexOf(simplify(column));
    if (index < 0 || index >= names.length) return undefined;
    map.index[field] = index;
    map.unitMs[field] = unit;
  }

  const open = COLUMN_FIELDS.filter((field) => !chosen.some((other) => other.field === field));
  for (const field of open) {
    for (const usual of USUAL_NAMES[field].split(' ')) {
      const taken = Object.values(map.index);
      const hasUnit = (name: string): boolean =>
        (field === 'elapsed' || field === 'time') &&
        name.startsWith(usual) &&
        (unitMs(name.slice(usual.length)) !== undefined || name === `${usual}utc`);
      const index = names.findIndex((n, i) => (n === usual || hasUnit(n)) && !taken.includes(i));
      if (index >= 0) map.index[field] ??= index;
    }
  }

  // Where users have no addresses, their names tell them apart.
  if (open.includes('client') && map.index.user !== undefined) map.index.client ??= map.index.user;
  for (const field of ['time', 'elapsed'] as const) {
    const column = map.index[field];
    if (column !== undefined)
      map.unitMs[field] ??= unitInName(field, fromByteString(header[column]));
  }
  return map.index.url === undefined ? undefined : map;
}

export function missingColumns(header: readonly string[], chosen: readonly ChosenColumn[]): Error {
  const names = someOf(
    header.map((name) => quote(fromByteString(name), 40)),
    20,
  );
  const absent = chosen.find(
    ({ column }) =>
      column !== NO_COLUMN && mapColumns(header, [{ field: 'url', column }]) === undefined,
  );
  return new DataError(
    absent === undefined
      ? `none of the columns ${names} is known as the URL. Name them, or count them from 1, ` +
          'as in --columns url=Link,size=Length,client=3.'
      : `--columns names ${quote(absent.column)}, but the columns are ${names}.`,
  );
}
