// The one parser for all templates.
import { distinct } from '../../support/collections.js';
import { fromByteString, trimBlanks } from '../../support/text.js';
import type { Parser } from '../format.js';
import { headersInBlock } from '../formats/squid-headers.js';
import { resemblance } from '../looks.js';
import {
  CACHING_HEADERS,
  type CachingHeader,
  FIELDS,
  type LoggedHeaders,
  loggedNumber,
  type LogRecord,
} from '../record.js';
import { parseTime, remembering, timeFromParts } from '../time.js';
import { durationMs, isBlank, sliceOf, splitRequest, unitName, withQuery } from '../values.js';
import { groupOf, patternsOf } from './patterns.js';
import { scanPlanOf } from './scan-plan.js';
import { isHeader, type Role, type Slot, slotOf, type Template } from './template.js';

type Groups = Partial<Record<string, string>>;

function matcher(
  template: Template,
  captures: (slot: Slot) => boolean,
): (line: string) => Groups | undefined {
  const patterns = patternsOf(template, captures);
  return (line) => {
    const trimmed = trimBlanks(line);
    for (const pattern of patterns) {
      const match = pattern.exec(trimmed);
      if (match !== null) return match.groups ?? {};
    }
    return undefined;
  };
}

/** Each slot's values in the lines that fit, and what follows the last slot. */
export function valuesIn(
  template: Template,
  lines: readonly string[],
): { values: string[][]; rests: string[] } {
  const rows = lines.map(matcher(template, () => true)).filter((groups) => groups !== undefined);
  return {
    values: template.slots.map((_, i) => rows.map((groups) => groups[groupOf(i)] ?? '')),
    rests: rows.map(({ rest = '' }) => rest),
  };
}

/** Which field was read as what, in the words of `--columns`. */
export function describeSlots({ slots }: Template): string {
  return slots
    .flatMap(({ role, name, unitMs }) => {
      const unit = role === 'elapsed' ? `:${unitName(unitMs)}` : '';
      return role === undefined ? [] : `${role}=${fromByteString(name)}${unit}`;
    })
    .join(',');
}

export const LATE_FIELD =
  "a field that the start of the file lacks looks like a site's name, an elapsed time, a cache's " +
  'tag or a range, and is not read. Save those lines as a file of their own, or give its format with --logformat.';

export function templateParser(template: Template): Parser {
  const { slots, adjust } = template;
  const match = matcher(template, (slot) => slot.role !== undefined || slot.watched === true);
  const placed = slots.map((slot, i) => ({ ...slot, group: groupOf(i) }));
  const reader = (role: Role): ((groups: Groups) => string | undefined) => {
    const slot = placed.find((each) => each.role === role);
    if (slot === undefined) return () => undefined;
    const { group, decode = (text: string): string => text } = slot;
    return (groups) => decode(groups[group] ?? '');
  };
  const [request, url, query, host, range, method] = (
    ['request', 'url', 'query', 'host', 'range', 'method'] as const
  ).map(reader);
  const [time, fraction, client, user, size, status, result, hierarchy] = (
    ['time', 'fraction', 'client', 'user', 'size', 'status', 'result', 'hierarchy'] as const
  ).map(reader);
  const elapsed = placed.filter(({ role }) => role === 'elapsed');
  const headers = placed.filter(({ role }) => isHeader(role));
  const watched = placed.filter((slot) => slot.watched && slot.role === undefined);
  const fractionMs = slotOf(slots, 'fraction')?.unitMs ?? 0;
  const parseStamp = remembering(parseTime);
  const count = (text: string | undefined): number | undefined =>
    text === undefined ? undefined : loggedNumber(text);

  function timeOf(stamp: string, groups: Groups): number | undefined {
    const ms = groups.day === undefined ? parseStamp(groups.epoch ?? stamp) : timeFromParts(groups);
    if (ms === undefined || ms % 1000 !== 0) return ms;
    // The product may fall just short of a whole number.
    return ms + Math.floor(Number(fraction(groups) ?? 0) * fractionMs + 1e-9);
  }

  function headersOf(groups: Groups): LoggedHeaders {
    const found: LoggedHeaders = {};
    for (const { role, group, decode } of headers) {
      const value = decode?.(groups[group] ?? '') ?? groups[group] ?? '';
      if (role === 'headers') Object.assign(found, headersInBlock(value));
      else found[role as CachingHeader] = value;
    }
    return found;
  }

  function isLate({ name, group }: (typeof placed)[number], groups: Groups): boolean {
    const value = groups[group] ?? '';
    if (isBlank(value)) return false;
    if (/^bytes \d+-\d+\//.test(value)) return true;
    const field = resemblance(name, [value]);
    return field !== undefined && slotOf(slots, field) === undefined;
  }

  function parse(text: string, _: boolean, withHeaders = false): LogRecord | undefined {
    const groups = match(text);
    if (groups === undefined) return undefined;
    const line = request(groups);
    const [verb, path] = line === undefined ? [method(groups), url(groups)] : splitRequest(line);
    if (path === undefined || (path === '' && line === undefined)) return undefined;
    const stamp = time(groups);
    const timeMs = stamp === undefined ? undefined : timeOf(stamp, groups);
    if (stamp !== undefined && timeMs === undefined) return undefined;

    let elapsedMs: number | undefined;
    for (const { group, unitMs = 1, decode } of elapsed) {
      const value = groups[group] ?? '';
      elapsedMs = (elapsedMs ?? 0) + durationMs(decode?.(value) ?? value, unitMs);
    }
    const target = withQuery(path, query(groups) ?? '');
    const record: LogRecord = {
      url: target.startsWith('/') ? (host(groups) ?? '') + target : target,
      timeMs,
      elapsedMs,
      client: client(groups),
      user: user(groups),
      method: verb,
      status: count(status(groups)),
      sizeBytes: count(size(groups)),
      result: result(groups),
      hierarchy: hierarchy(groups),
      headers: withHeaders && headers.length > 0 ? headersOf(groups) : undefined,
      caveat: watched.some((slot) => isLate(slot, groups)) ? LATE_FIELD : undefined,
    };
    sliceOf(record, range(groups) ?? '');
    adjust?.(record);
    return record;
  }

  const has = (role: Role): boolean => slotOf(slots, role) !== undefined;
  return {
    fields: FIELDS.filter(has),
    logging: {
      ...template.logging,
      loggedHeaders: CACHING_HEADERS.filter((name) => has(name) || has('headers')),
    },
    warnings: template.warnings,
    parse,
    scanPlan: () => scanPlanOf(template),
  };
}

/** Each line is read by the first parser that can. The first one speaks for the file. */
export function firstOf(parsers: readonly Parser[]): Parser {
  if (parsers.length === 1) return parsers[0];
  return {
    ...parsers[0],
    fields: FIELDS.filter((field) => parsers.some(({ fields }) => fields.includes(field))),
    warnings: distinct(parsers.flatMap(({ warnings = [] }) => warnings)),
    parse(line, cut, withHeaders) {
      for (const parser of parsers) {
        const record = parser.parse(line, cut, withHeaders);
        if (record !== undefined) return record;
      }
      return undefined;
    },
  };
}
