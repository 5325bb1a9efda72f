// The columns that only their values, in a sample of rows, can settle.
import { distinct } from '../../support/collections.js';
import { labelRank } from '../inference/labels.js';
import { hasUnits, looksLikeHosts, looksLikeSeconds, resemblance, shareOf } from '../looks.js';
import { RESULTS, tagResult } from '../results.js';
import { parseTime } from '../time.js';
import { splitRequest, UNIT_MS } from '../values.js';
import {
  type ColumnField,
  type ColumnMap,
  columnsRead,
  lastPart,
  simplify,
  usualRank,
} from './columns.js';

interface Column {
  at: number;
  /** The last part of a nested key. */
  name: string;
  values: string[];
}

/** An end gives the elapsed time only if the clock is finer than a second. It then outranks a part of that time. */
function settleEnd({ index, layout }: ColumnMap, column: (at: number) => string[]): void {
  const { end, time } = index;
  if (end === undefined) return;
  const fine = column(end).some((text) => (parseTime(text) ?? 0) % 1000 !== 0);
  if (time === undefined || time === end || (layout !== undefined && !fine)) delete index.end;
  else delete index.elapsed;
}

/** nginx's `$uri` lacks the query, which `$request_uri` or `$request` beside it has. */
function withQueries(paths: string[], unread: Column[]): Column | undefined {
  if (paths.some((path) => path.includes('?'))) return undefined;
  return unread.find(({ name, values }) => {
    if (usualRank('url', name) < 0) return false;
    const urls = values.map((value) => splitRequest(value)[1]);
    return urls.some((url, i) => url.startsWith(`${paths[i]}?`));
  });
}

/** Changes `map`, but for the fields that the user has `chosen`. */
export function settleByValues(
  map: ColumnMap,
  names: readonly string[],
  column: (at: number) => string[],
  chosen: readonly ColumnField[],
): void {
  settleEnd(map, column);
  const { index } = map;
  const read = columnsRead(map).map(([, at]) => at);
  const unread = names.flatMap((name, at) =>
    read.includes(at) ? [] : { at, name: lastPart(name), values: column(at) },
  );
  const cells = (field: ColumnField): string[] => column(index[field] ?? -1);
  if (!chosen.includes('url') && !chosen.includes('query') && index.query === undefined) {
    index.url = withQueries(cells('url'), unread)?.at ?? index.url;
  }
  // A `host` or `hostname` that never changes may be the machine that wrote the log.
  if (
    !chosen.includes('host') &&
    distinct(cells('host')).length === 1 &&
    index.host !== undefined
  ) {
    const site = unread.find(
      ({ at, values }) =>
        usualRank('host', simplify(names[at])) >= 0 &&
        looksLikeHosts(values) &&
        distinct(values).length > 1,
    );
    index.host = site?.at ?? index.host;
  }

  // A label such as `cs` or `rt` is too short to go by, unless the values bear it out.
  const lacking = {
    host: index.host === undefined && shareOf(cells('url'), /^(?:[A-Z]+ )?\//) > 0,
    elapsed: index.elapsed === undefined && index.end === undefined,
    result: cells('result').every((tag) => tagResult(tag) === RESULTS.unknown),
  };
  for (const field of ['host', 'elapsed', 'result'] as const) {
    if (!lacking[field] || chosen.includes(field)) continue;
    const found = unread.filter(
      ({ at, name, values }) =>
        labelRank(field, name) !== undefined &&
        resemblance(names[at], values) === field &&
        (field !== 'elapsed' || looksLikeSeconds(values) || hasUnits(values)),
    );
    if (found.length !== 1) continue;
    index[field] = found[0].at;
    if (field === 'elapsed') map.unitMs.elapsed = UNIT_MS.s;
  }
}
