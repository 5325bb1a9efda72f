// A template as a regular expression. Every repeat is bounded or ends at a known character, so that
// no line can make it search for long.
import { UsageError } from '../../support/errors.js';
import { QUOTED } from '../formats/squid-headers.js';
import { escapePattern, literalPattern } from '../strftime.js';
import { DURATION } from '../values.js';
import type { Role, Slot, Template } from './template.js';

export const DATE = [
  String.raw`\d\d?/[A-Za-z]{3}/\d{4}:\d\d:\d\d:\d\d(?:\.\d{1,9})?(?: [+-]\d{4})?`,
  String.raw`\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d:\d\d(?:\.\d{1,9})?(?:Z| ?[+-]\d\d:?\d\d)?`,
].join('|');

const NEXT_ITEM = String.raw`(?:(?<=,) | : )(?![\w-]{1,40}=|["[])`;
/** A word, or a list as nginx writes it for forwarders and upstream servers: `a, b : c`. */
export const WORD_OR_LIST = `[^ \\t]+(?:${NEXT_ITEM}[^ \\t]+){0,32}(?!${NEXT_ITEM})`;

/** Some servers do not escape quotes, so only one that is followed by `next` ends the text. */
export function quotedPattern(next: string): string {
  return String.raw`[^"\\]*(?:(?:\\[^]|"(?!${next}|$))[^"\\]*)*`;
}

const SHAPES: Partial<Record<Role, string>> = {
  elapsed: DURATION,
  size: String.raw`[+-]?\d{1,15}|-`,
  status: String.raw`\d{1,3}|-1?`,
  fraction: String.raw`\d{1,9}`,
};

export function noEnd(name: string): UsageError {
  return new UsageError(`--logformat: nothing marks the end of ${name}, so it cannot be read.`);
}

/** Text up to `follows`. */
export function textPattern(follows: string, role: Role | undefined): string {
  if (follows.startsWith('"')) return QUOTED;
  if (follows.startsWith('\\t')) return String.raw`[^\\]*(?:\\[^t][^\\]*)*`;
  if (/^[^ \t]/.test(follows)) {
    const stop = literalPattern(follows[0]);
    // A URL or an IPv6 address may itself hold the character that ends it.
    const holdsStop = role === 'url' || role === 'request' || role === 'client';
    return `[^${stop}]*${holdsStop ? `(?:${stop}[^${stop}]*){0,32}?` : ''}`;
  }
  if (follows.startsWith('\t')) return '[^\\t]*';
  return role === 'url' || role === 'user' ? '[^ \\t]+(?: [^ \\t]+){0,8}?' : '[^ \\t]+';
}

export const BARE_REQUEST = String.raw`[A-Z]+ [^ \t]+(?: HTTP/[\d.]+)?|[^ \t]+`;

/** More slots than this that may each hold spaces could share out a line in too many ways. */
const MOST_SPACED = 2;

export function slotPattern(slot: Slot, slots: readonly Slot[]): string {
  const { role, follows, pattern } = slot;
  if (pattern !== undefined) return pattern;
  const next = slots.at(slots.indexOf(slot) + 1);
  const shape = role && SHAPES[role];
  if (follows === '' && next !== undefined) {
    if (role === 'status') return String.raw`\d{3}`;
    if (role === 'host' && next.role === 'url') return '[^/ \\t"]*';
    if (role === 'url' && (next.role === 'query' || next.pattern === '\\??')) return '[^? \\t"]*';
    if (role === undefined && next.role === undefined && next.pattern === undefined) return '';
    throw noEnd(slot.name);
  }
  if (shape !== undefined) return follows.startsWith('"') ? `${shape}|` : shape;
  if (follows.startsWith('"')) {
    if (follows === '"' && next !== undefined) return QUOTED;
    return quotedPattern(/^"(?:[ \t]|$)/.test(follows) ? '[ \\t]' : escapePattern(follows[1]));
  }
  if (role === 'client' && follows === ':') return '[^ \\t]{1,255}';
  if (/^[^ ]/.test(follows)) return textPattern(follows, role);
  if (role === 'request') return BARE_REQUEST;
  if (role === 'query') return '[^ \\t]*';
  if (role === 'user') return textPattern(follows, role);
  if (role === 'url' && !slot.spaced) return '[^ \\t]+';
  const bare = slots.filter((other) => other.spaced && /^(?: |$)/.test(other.follows));
  return bare.slice(0, MOST_SPACED).includes(slot) ? '[^ \\t]+(?: [^ \\t]+){0,32}?' : WORD_OR_LIST;
}

export const groupOf = (at: number): string => `slot${at}`;

/**
 * The patterns to try in turn. Further fields may follow in an open template, but a line that fits
 * without them is read that way. They are captured as `rest`.
 */
export function patternsOf(template: Template, captures: (slot: Slot) => boolean): RegExp[] {
  const { start, slots, open, emptyFields } = template;
  const source = (empty: boolean): string => {
    const literal = empty ? escapePattern : literalPattern;
    const body = slots.map((slot, i) => {
      const before = slots[i - 1]?.follows ?? start;
      // A line is trimmed before it is matched.
      const after = i === slots.length - 1 ? slot.follows.replace(/[ \t]+$/, '') : slot.follows;
      const pad = (blank: boolean): string => (slot.padded && !blank ? ' {0,64}' : '');
      const optional =
        empty && !['request', 'url', 'time', 'status', 'size'].includes(slot.role ?? '');
      const inner = slotPattern(slot, slots) + (optional ? '|' : '');
      const group = `(?${captures(slot) ? `<${groupOf(i)}>` : ':'}${inner})`;
      const end = empty && /^[ \t]+$/.test(after) ? `(?:${literal(after)}|$)` : literal(after);
      return pad(before.endsWith(' ')) + group + pad(after.startsWith(' ')) + end;
    });
    return `^${literal(start.replace(/^[ \t]+/, ''))}${body.join('')}`;
  };
  return [
    `${source(false)}$`,
    ...(emptyFields ? [`${source(true)}$`] : []),
    ...(open ? [`${source(false)}[ \\t](?<rest>[^]*)`] : []),
  ].map((text) => new RegExp(text));
}
