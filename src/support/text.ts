import { isUtf8 } from 'node:buffer';

/** Escapes control and direction characters, so that users' text cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, (character) => {
    const hex = character.charCodeAt(0).toString(16);
    return hex.length <= 2 ? `\\x${hex.padStart(2, '0')}` : `\\u${hex.padStart(4, '0')}`;
  });
}

/**
 * The same for whole lines, with their tabs and line ends kept. The escapes are JSON's, so JSON
 * keeps its meaning.
 */
export function terminalSafe(lines: string): string {
  return lines.replace(
    /(?![\t\n])[\p{Cc}\p{Bidi_Control}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function quote(text: string, limit = 160): string {
  return `"${printable(text.length > limit ? `${text.slice(0, limit)}…` : text)}"`;
}

/**
 * Logs need not be UTF-8, so their text is held as byte strings, one character per byte.
 * This turns one into ordinary text for display.
 */
export function fromByteString(bytes: string): string {
  const buffer = Buffer.from(bytes, 'latin1');
  return isUtf8(buffer) ? buffer.toString('utf8') : bytes;
}

export function toByteString(text: string): string {
  // eslint-disable-next-line no-control-regex
  return /^[\x00-\x7f]*$/.test(text) ? text : Buffer.from(text, 'utf8').toString('latin1');
}

/** Unlike `String.trim`, this leaves 0xA0 alone, which in a byte string is part of a character. */
export function trimBlanks(text: string): string {
  const isBlank = (code: number): boolean => code === 32 || code === 9 || code === 13;
  let start = 0;
  let end = text.length;
  while (start < end && isBlank(text.charCodeAt(start))) start++;
  while (end > start && isBlank(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatPercent(part: number, whole = 1): string {
  return whole > 0 ? `${((100 * part) / whole).toFixed(1)}%` : '-';
}

/** A share as a percentage that does not round a small one away. */
export function formatShare(share: number): string {
  const percent = Math.abs(100 * share);
  if (percent === 0 || percent >= 1) return formatPercent(share);
  return `${percent >= 0.01 ? (100 * share).toFixed(2) : Number((100 * share).toPrecision(1))}%`;
}

/** `hitRatio` as `hit-ratio`, `hit_ratio` or `hit ratio`. */
export function splitCamelCase(name: string, separator: string): string {
  return name.replace(/[A-Z]/g, (letter) => separator + letter.toLowerCase());
}

/** `hit-ratio` or `hit_ratio` as `hitRatio`. */
export function toCamelCase(name: string): string {
  return name.replace(/[-_](.)/g, (_, letter: string) => letter.toUpperCase());
}

/** The same values under column names: `local` becomes `local_bytes`. */
export function suffixed<T>(values: Record<string, T>, suffix: string): Record<string, T> {
  return Object.fromEntries(
    Object.entries(values).map(([key, value]) => [`${key}_${suffix}`, value]),
  );
}

/** Joins the first few items and counts the rest. */
export function someOf(items: readonly (string | number)[], limit = 8): string {
  const rest = items.length - limit;
  return items.slice(0, limit).join(', ') + (rest > 0 ? ` and ${formatCount(rest)} more` : '');
}
