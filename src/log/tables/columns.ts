// Which column of a CSV file, or key of a JSON line, holds which field.
import { DataError, unknownName, UsageError } from '../../support/errors.js';
import { fromByteString, quote, someOf } from '../../support/text.js';
import { UNIT_MS } from '../values.js';
import { TABLE_LAYOUTS, type TableLayout } from './layouts.js';

/** Usual names, best first, without case or punctuation. */
const USUAL_NAMES = {
  url: 'url requesturl urlfull urloriginal fullurl uri requesturi csuri csuristem csuripath clientrequesturi requestpath path link objectid objid object key request req resource id',
  time: 'ts timestamp epoch unixtime msec edgestarttimestamp datetime timeiso8601 timelocal time requestedat clocktime date',
  date: 'date day datelocal',
  client:
    'client clientip clientaddr clientaddress clientid clienthost remoteaddr remoteip remotehost requestclientip requestremoteip srcip sourceip sourceaddress cip ip ipaddress src source host hostname',
  user: 'user username login remoteuser csusername authuser userid',
  size: 'size bytes sizebytes objsize objectsize bytessent bodybytessent scbytes responsesize responsebytes replysize httpresponsebytes edgeresponsebytes bytesout contentlength length',
  elapsed:
    'elapsed elapsedtime origintime duration responsetime latency timetaken requesttime upstreamresponsetime',
  method: 'method requestmethod httpmethod httprequestmethod clientrequestmethod csmethod verb',
  status:
    'status statuscode httpstatus httpstatuscode httpcode responsecode responsestatus httpresponsestatuscode edgeresponsestatus scstatus response code',
  result:
    'result resultcode cacheresult cachestatus upstreamcachestatus squidstatus action tag cachehit xcache hitmiss handling',
  hierarchy: 'hierarchy hier hierarchycode hiercode peerstatus',
  host: 'httphost requesthost clientrequesthost cshost vhost domain host hostname authority servername virtualhost',
  query: 'query querystring csuriquery args requestquery',
  /** Where a cache stores ranges apart. */
  range: 'slicerange',
  /** The request's end, from which its elapsed time follows. */
  end: '',
};

export type ColumnField = keyof typeof USUAL_NAMES;
const COLUMN_FIELDS = Object.keys(USUAL_NAMES) as ColumnField[];

const MS_PER_UNIT: [RegExp, number][] = [
  [/^(?:in)?(?:ms|msecs?|millis|milliseconds)$/, UNIT_MS.ms],
  [/^(?:in)?(?:s|secs?|seconds)$/, UNIT_MS.s],
  [/^(?:in)?(?:[uµμ]s|usecs?|micros|microseconds)$/, UNIT_MS.us],
  [/^(?:in)?(?:ns|nanos|nanoseconds)$/, UNIT_MS.ns],
];

export interface ColumnMap {
  index: Partial<Record<ColumnField, number>>;
  /** The further columns that are joined to a URL or added to an elapsed time. */
  more: Partial<Record<ColumnField, number[]>>;
  /** The product whose names these are. */
  layout?: TableLayout;
  /** The layout reads other columns than their usual names would. */
  departs?: boolean;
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
/** The simplified name of a nested key, without its parents. */
export const lastPart = (key: string): string => simplify(key.slice(key.lastIndexOf('.') + 1));
const unitMs = (unit: string): number | undefined =>
  MS_PER_UNIT.find(([pattern]) => pattern.test(unit))?.[1];

/** The unit in a name such as `durationMs`, `wait_s` or `Dauer (ms)`. */
export function unitInName(field: 'time' | 'elapsed', heading: string): number | undefined {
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

/** Where a simplified name stands among a field's usual names, or -1. A time's may end in a unit. */
export function usualRank(field: ColumnField, name: string): number {
  return USUAL_NAMES[field].split(' ').findIndex((usual) => isCalled(field, usual, name));
}

function isCalled(field: ColumnField, usual: string, name: string): boolean {
  if (name === usual) return name !== '';
  return (
    (field === 'elapsed' || field === 'time') &&
    name.startsWith(usual) &&
    (unitMs(name.slice(usual.length)) !== undefined || name === `${usual}utc`)
  );
}

/** Every column that is read, with its field. */
export function columnsRead({ index, more }: ColumnMap): [ColumnField, number][] {
  return (Object.entries(index) as [ColumnField, number][]).flatMap(([field, first]) =>
    [first, ...(more[field] ?? [])].map((column): [ColumnField, number] => [field, column]),
  );
}

/** The columns that `name`, `3` or `host+path` stands for, if the header has them all. */
function findColumns(
  header: readonly string[],
  names: string[],
  text: string,
): number[] | undefined {
  const whole = names.indexOf(simplify(text));
  const columns = (header[whole]?.includes('+') ? [text] : text.split('+')).map((part) =>
    /^\d+$/.test(part.trim()) ? Number(part) - 1 : names.indexOf(simplify(part)),
  );
  return columns.every((column) => column >= 0 && column < names.length) ? columns : undefined;
}

function place(map: ColumnMap, { field, unitMs: unit }: ChosenColumn, columns: number[]): void {
  [map.index[field], ...map.more[field]] = columns;
  map.unitMs[field] = unit;
}

function applyLayout(
  map: ColumnMap,
  header: readonly string[],
  names: string[],
  open: ColumnField[],
): void {
  const find = (text: string): number[] | undefined => findColumns(header, names, text);
  map.layout = TABLE_LAYOUTS.find(({ marks }) => marks.split(' ').some(find));
  const left = new Set(open);
  for (const entry of parseColumns(map.layout?.columns)) {
    const columns = find(entry.column);
    if (columns === undefined || !left.delete(entry.field)) continue;
    map.departs ||= columns.length > 1 || map.index[entry.field] !== columns[0];
    // A column may have been taken for another field by its name, as `host` is for the client.
    for (const field of left) {
      if (field !== 'end' && map.index[field] === columns[0] && entry.field !== 'end')
        delete map.index[field];
    }
    place(map, entry, columns);
  }
}

/** A nested key that tells of another party, or of the request's own size. */
const OF_ANOTHER =
  /upstream|origin\.|backend|server\.|destination|header|geo|agent|tls|refer|(?:^|\.)req(?:uest)?\.(?:body\.)?(?:bytes|size|content)/i;
/** Under an unknown parent, these could mean anything. */
const VAGUE = /^(?:id|key|object|resource|link|code|response|result|action|tag|length|src|source)$/;

/** Where the URL is a nested key, the other fields are too, and their last parts name them. */
function mapLastParts(map: ColumnMap, header: readonly string[], open: ColumnField[]): void {
  if (map.index.url !== undefined && !header[map.index.url].includes('.')) return;
  const parts = header.map((key) =>
    key.includes('.') && !OF_ANOTHER.test(key) ? lastPart(key) : '',
  );
  // `host` is a name of the client too, but here it is the site.
  for (const field of open.toSorted((a, b) => Number(b === 'host') - Number(a === 'host'))) {
    const taken = columnsRead(map).map(([, column]) => column);
    const best = parts
      .map((part, at) => ({ at, rank: VAGUE.test(part) ? -1 : usualRank(field, part) }))
      .filter(({ at, rank }) => rank >= 0 && !taken.includes(at))
      .sort((a, b) => a.rank - b.rank)
      .at(0);
    if (best !== undefined && field !== 'date') map.index[field] ??= best.at;
  }
}

/** The columns of a header, or nothing if it lacks the URL or a chosen column. */
export function mapColumns(
  header: readonly string[],
  chosen: readonly ChosenColumn[],
  nested = false,
): ColumnMap | undefined {
  const names = header.map((name) => simplify(fromByteString(name)));
  const map: ColumnMap = { index: {}, more: {}, unitMs: {} };
  for (const choice of chosen) {
    if (choice.column === NO_COLUMN) continue;
    const columns = findColumns(header, names, choice.column);
    if (columns === undefined) return undefined;
    if (columns.length > 1 && choice.field !== 'url' && choice.field !== 'elapsed') {
      throw new UsageError('--columns: + joins columns only for url and elapsed.');
    }
    place(map, choice, columns);
  }

  const open = COLUMN_FIELDS.filter((field) => !chosen.some((other) => other.field === field));
  for (const field of open) {
    const taken = columnsRead(map).map(([, column]) => column);
    for (const usual of USUAL_NAMES[field].split(' ')) {
      const index = names.findIndex(
        (name, i) => isCalled(field, usual, name) && !taken.includes(i),
      );
      if (index >= 0) map.index[field] ??= index;
    }
  }
  // An elapsed time that the user chose, or left out, is not replaced by one worked out from the end.
  applyLayout(
    map,
    header,
    names,
    open.includes('elapsed') ? open : open.filter((field) => field !== 'end'),
  );
  if (nested) mapLastParts(map, header, open);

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
