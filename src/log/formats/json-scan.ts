// JSON Lines as a plan for the byte scanner. A logger writes its keys in a fixed order, so all that
// lies between a line's values is fixed text.
import {
  commonest,
  type Fork,
  type ScanLayout,
  type ScanPlan,
  type Step,
  upTo,
} from '../scan/plan.js';
import { type CellReading, cellSteps, fieldAt, numberIn } from '../tables/scan-cells.js';
import { tryJson } from '../json.js';

const TOKEN = /"(?:[^"\\]|\\.)*"(\s*:)?|[{}[\]]|[^\s"{}[\],]+/g;
const STOPS = '"\\';
const SAMPLED_LINES = 64;

const ANY_SCALAR: Step = {
  before: '',
  number: {
    digits: upTo(16),
    decimals: upTo(16, 0),
    blanks: ['null', 'true', 'false'],
    noLeadingZero: true,
  },
};

function valueOf(reading: CellReading, column: number): Omit<Fork, 'before'> {
  const field = fieldAt(reading, column);
  const quoted = cellSteps(reading, field, STOPS, 'json');
  if (field === undefined) return { quoted, bare: [ANY_SCALAR] };
  const [{ role, stamp, number: own }] = quoted;
  // Both ways of writing a value must fill the same roles, so any other must stand in quotes.
  if (quoted.length > 1 || stamp !== undefined || role === undefined) {
    return {
      quoted,
      bare: [{ before: '', number: { digits: [], blanks: role === undefined ? ['null'] : [] } }],
    };
  }
  const number = own ?? { digits: upTo(15) };
  const blanks = field === 'time' && numberIn(reading, field) ? [] : ['null'];
  return {
    quoted,
    bare: [{ before: '', role, number: { ...number, blanks, noLeadingZero: true } }],
  };
}

/** `fixed` names the keys whose values must stay as the line has them. */
function layoutOf(
  line: string,
  reading: CellReading,
  header: readonly string[],
  fixed: string[],
): ScanLayout | undefined {
  if (
    !line.startsWith('{') ||
    !line.endsWith('}') ||
    /[\0\r]/.test(line) ||
    tryJson(line) === undefined
  )
    return undefined;
  const layout: ScanLayout = [];
  const path: { key: string; isList: boolean }[] = [];
  const seen = new Set<string>();
  const read = new Set<number>();
  let from = 0;
  for (const { 0: token, 1: colon, index } of line.matchAll(TOKEN)) {
    if (token === '{' || token === '[') path.push({ key: '', isList: token === '[' });
    else if (token === '}' || token === ']') path.pop();
    else if (colon) path[path.length - 1].key = token.slice(1, -1 - colon.length);
    const key = path.flatMap((level) => (level.isList ? [] : level.key)).join('.');
    const inList = path.some(({ isList }) => isList);
    const column = header.indexOf(key);
    // The last of two equal keys counts, and a list may be a value too.
    if (colon && !inList && (key.includes('\\') || seen.has(key))) return undefined;
    if (colon && !inList) seen.add(key);
    if (inList && fieldAt(reading, column) !== undefined) return undefined;
    if (colon || '{}[]'.includes(token)) continue;
    // A key that the header lacks would bring a warning, if it had a value of another type.
    if (!inList && (fixed.includes(key) || column < 0)) continue;
    if (!inList) read.add(column);
    layout.push({ before: line.slice(from, index), ...valueOf(reading, inList ? -1 : column) });
    from = index + token.length;
  }
  const isWhole = Object.values(reading.index).every((column) => read.has(column));
  return isWhole ? [...layout, { before: line.slice(from) }] : undefined;
}

/** `requests` are lines of the sample, and `header` has the keys that it shows. */
export function jsonPlan(
  reading: CellReading,
  header: readonly string[],
  requests: readonly string[],
  fixed: string[],
): ScanPlan | undefined {
  if (reading.index.date !== undefined) return undefined;
  const layouts = commonest(
    requests
      .slice(0, SAMPLED_LINES)
      .map((line) => layoutOf(line.replace(/\r$/, ''), reading, header, fixed)),
  );
  return { ...reading.plan, layouts };
}
