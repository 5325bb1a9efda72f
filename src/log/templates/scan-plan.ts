// A template as a plan for the byte scanner. The template's pattern tries each field's likeliest
// length first, and the scanner tries only that. Where a field's pattern is not known to work that
// way, there is no plan.
import {
  allBut,
  type Decimal,
  requestSteps,
  SCAN_ROLES,
  type ScanPlan,
  type ScanRole,
  type Step,
  type Text,
  TIME_DIGITS,
  upTo,
} from '../scan/plan.js';
import { parseTime, timeFromParts } from '../time.js';
import { firstAddress } from '../values.js';
import { BARE_REQUEST, slotPattern, WORD_OR_LIST } from './patterns.js';
import { isHeader, type Slot, type Template } from './template.js';

/** A class, how often it repeats, and whatever follows that. */
const REPEAT = /^(\[(?:[^\]\\]|\\.)+\]|\\\?)(?:([*+?])|\{(\d+),(\d+)\})(.*)$/s;
/** A group that is tried only if the line does not fit without it. */
const LAZY_GROUP = /^\(\?:[^()|]*\)\{0,\d+\}\?$/;
const UNESCAPED = String.raw`[^"\\]*`;
const NUMBERS = ['status', 'size', 'elapsed', 'fraction', 'time'];

/** `stop` is the first byte of the text that follows, and is empty at the end of the line. */
interface Place {
  slot: Slot;
  pattern: string;
  stop: string;
  next?: Slot;
}

const fits = (pattern: string): ((text: string) => boolean) => {
  const whole = new RegExp(`^(?:${pattern})$`);
  return (text) => whole.test(text);
};

function textOf({ slot, pattern, stop, next }: Place): Text | undefined {
  const [, set, mark, least, most, tail] = (REPEAT.exec(pattern) ?? []) as (string | undefined)[];
  if (set === undefined || tail === undefined) return undefined;
  const isQuoted = pattern.startsWith(UNESCAPED) && stop === '"';
  const isList = pattern === WORD_OR_LIST;
  if (!(tail === '' || isQuoted || isList || LAZY_GROUP.test(tail))) return undefined;
  const own = new RegExp(set);
  if (stop !== '' && own.test(stop)) return undefined;

  // A list goes on after a comma. A template that moves the border between two fields needs spaces.
  const refused =
    (isList || slot.decode === firstAddress ? ',' : '') + (slot.role === 'user' ? ' ' : '');
  if (refused !== '' && stop === '' && next !== undefined) return undefined;
  return {
    bytes: new RegExp(`(?=${allBut(refused).source})${set}`),
    least: mark === '+' ? 1 : Number(least ?? 0),
    most: mark === '?' ? 1 : most === undefined ? undefined : Number(most),
  };
}

/** The lengths that the pattern takes are found by trying them. */
function numberOf({ slot, pattern, stop, next }: Place): Decimal | undefined {
  const takes = fits(pattern);
  const hasFraction = stop === '.' && next?.role === 'fraction' && !next.follows.startsWith('.');
  if (stop === '' ? next !== undefined : /[\w.]/.test(stop) && !hasFraction) return undefined;
  const ones = (count: number): string => '1'.repeat(count);
  const lengths = slot.role === 'time' ? TIME_DIGITS : upTo(slot.role === 'status' ? 3 : 15);
  const fractions =
    (slot.role === 'time' || slot.role === 'elapsed') && !hasFraction ? upTo(9) : [];
  const written = (digits: number, decimals: number): string =>
    ones(digits) + (decimals > 0 ? `.${ones(decimals)}` : '');
  const decimals = [0, ...fractions].filter((count) =>
    lengths.some((n) => takes(written(n, count))),
  );
  const digits = lengths.filter((n) => decimals.every((count) => takes(written(n, count))));
  if (decimals.length === 0 || digits.length === 0) return undefined;
  const example = written(digits[0], decimals[0]);
  const goesOn = [stop, `${stop}1`, `${slot.follows}1`].some((more) => takes(example + more));
  if (stop !== '' && !hasFraction && goesOn && textOf({ slot, pattern, stop, next }) === undefined)
    return undefined;
  const mayBeBlank = takes('-') && slot.role !== 'time' && slot.role !== 'fraction';
  const hasUnit = slot.role === 'elapsed' || slot.role === 'fraction';
  const unitMs = hasUnit ? (slot.unitMs ?? Number(slot.role === 'elapsed')) : 1;
  return { digits, decimals, blanks: mayBeBlank ? ['-'] : [], unitMs };
}

function dateStep(before: string, { slot, pattern, stop, next }: Place): Step | undefined {
  if (stop === '' ? next !== undefined : !' \t]",;|'.includes(stop)) return undefined;
  const whole = new RegExp(`^(?:${pattern})$`);
  const toMs = (text: string): number | undefined => {
    const match = whole.exec(text);
    const groups: Partial<Record<string, string>> = match?.groups ?? {};
    if (groups.day !== undefined) return timeFromParts(groups);
    return match === null ? undefined : parseTime(groups.epoch ?? slot.decode?.(text) ?? text);
  };
  return { before, role: 'time', stamp: { pattern: new RegExp(`^(?:${pattern})`), toMs } };
}

function stepsOf(before: string, place: Place): (Step | undefined)[] {
  const { slot, pattern, stop } = place;
  if (slot.role === 'time' && /:\\d|\(\?<\w/.test(pattern)) return [dateStep(before, place)];
  // Another field has a part of the date.
  if (/\(\?<\w/.test(pattern)) return [undefined];
  const role = SCAN_ROLES.find((each): each is ScanRole => each === slot.role);
  const isRead = slot.role !== undefined && !isHeader(slot.role);
  if (isRead && slot.decode !== undefined && slot.decode !== firstAddress) return [undefined];

  const text = textOf(place);
  if (slot.role === 'request') {
    const hasSpaces = text?.bytes.test(' ') && text.most === undefined && /["\]|\t,;]/.test(stop);
    return hasSpaces || pattern === BARE_REQUEST ? requestSteps(before, `\\${stop}`) : [undefined];
  }
  // Any other value of these is a matter for the parser.
  if (slot.role === 'range' || (slot.watched && slot.role === undefined)) {
    const isSure =
      text !== undefined && text.bytes.test('-') && (text.least ?? 0) <= 1 && stop !== '';
    const atEnd = text !== undefined && place.next === undefined && fits(pattern)('-');
    return [isSure || atEnd ? { before, number: { digits: [], blanks: ['-'] } } : undefined];
  }
  if (NUMBERS.includes(role ?? '') || (text === undefined && !isRead)) {
    const number = numberOf(place);
    return [number && { before, role, number }];
  }
  // After a blank, an empty field would pass for part of that blank.
  const least = Math.max(text?.least ?? 0, Number(/[ \t]$/.test(before)));
  return [text && { before, role, text: { ...text, least } }];
}

export function scanPlanOf({
  start,
  slots,
  adjust,
  adjustsOnlySpaces,
}: Template): ScanPlan | undefined {
  if (adjust !== undefined && !adjustsOnlySpaces) return undefined;
  const last = slots[slots.length - 1].follows.replace(/[ \t]+$/, '');
  const steps = slots.flatMap((slot, i) => {
    const before = slots[i - 1]?.follows ?? start.replace(/^[ \t]+/, '');
    const next = slots.at(i + 1);
    const stop = (next === undefined ? last : slot.follows).slice(0, 1);
    const [first, ...others] = stepsOf(before, {
      slot,
      pattern: slotPattern(slot, slots),
      stop,
      next,
    });
    return [first && { ...first, padded: before.endsWith(' ') }, ...others];
  });
  const layout = [...steps, { before: last }].filter((step) => step !== undefined);
  if (layout.length <= steps.length || layout.some(({ before }) => /[\0\r]/.test(before)))
    return undefined;
  return {
    layouts: [layout],
    dropsPort: slots.some(({ role, decode }) => role === 'client' && decode === firstAddress),
    hasHeaders: slots.some(({ role }) => isHeader(role)),
  };
}
