// What a format tells the byte scanner of its usual lines. The scanner never goes back, and leaves
// any line that does not fit to the format's parser. So a plan may leave out as much as it likes,
// but a line that fits must mean just what the parser would make of it.

export const SCAN_ROLES = [
  ...['none', 'url', 'host', 'query', 'client', 'user', 'method', 'result', 'hierarchy'],
  ...['status', 'size', 'elapsed', 'time', 'fraction'],
] as const;
export type ScanRole = (typeof SCAN_ROLES)[number];

/** As many bytes as match a class. It has no control character, and no blank at either end. */
export interface Text {
  /** Matches one byte. */
  bytes: RegExp;
  /** A narrower class for its first byte. */
  first?: RegExp;
  least?: number;
  most?: number;
  /** In a field that is not read: doubled quotes, or JSON's escapes. */
  escapes?: 'csv' | 'json';
}

export interface Decimal {
  /** The lengths that it may have before its point, and after. It may lack the point if 0 is listed. */
  digits: readonly number[];
  decimals?: readonly number[];
  /** Words that may stand in its place, and count as 0 or as no text. They are tried in order. */
  blanks?: readonly string[];
  noLeadingZero?: boolean;
  /** Milliseconds in the unit of an elapsed time or a fraction. */
  unitMs?: number;
}

export interface Stamp {
  /** Finds it at the start of a text. */
  pattern: RegExp;
  toMs(text: string): number | undefined;
}

/** Fixed text, and then at most one field. */
export interface Step {
  before: string;
  /** More spaces may follow the fixed text. */
  padded?: boolean;
  role?: ScanRole;
  text?: Text;
  number?: Decimal;
  stamp?: Stamp;
}

/** Fixed text, and then a cell that may stand in double quotes. */
export interface Fork {
  before: string;
  quoted: Step[];
  bare: Step[];
}

/** One form of line, from its first byte to its last. */
export type ScanLayout = (Step | Fork)[];

export interface ScanPlan {
  layouts: ScanLayout[];
  /** A line that starts with one of these, in either case, is left to the parser. */
  unusualStarts?: string[];
  /** From a time that is a number. */
  countToMs?: (count: number) => number | undefined;
  /** From the text of the result to its tag. */
  tagOf?(text: string): string;
  /** A client's port is not part of its name. */
  dropsPort?: boolean;
  /** One field is both the client and the user. */
  clientIsUser?: boolean;
  /** The lines have caching headers, which only the parser reads. */
  hasHeaders?: boolean;
  /** Whether the plan still holds, after the lines that the parser has seen. */
  holds?(): boolean;
}

export const upTo = (most: number, least = 1): number[] =>
  Array.from({ length: most - least + 1 }, (_, i) => least + i);

/** Any byte but the given ones. */
export function allBut(stops: string): RegExp {
  const escaped = [...stops].map(
    (stop) => `\\x${stop.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
  return new RegExp(`[^${escaped.join('')}]`);
}

export const wordWithout = (stops = ''): Text => ({ bytes: allBut(` ${stops}`), least: 1 });

/** A number of 14 digits may be a date, as in 20260303101500. */
export const TIME_DIGITS = [...upTo(13), 15, 16];

/** `GET /path HTTP/1.1`, in a field that any of `stops` would end. */
export function requestSteps(before: string, stops: string): Step[] {
  return [
    { before, role: 'method', text: { bytes: /[A-Z]/, least: 3, most: 9 } },
    { before: ' ', role: 'url', text: wordWithout(stops) },
    { before: ' HTTP/', text: { bytes: /[\d.]/, least: 1, most: 8 } },
  ];
}

const MOST_LAYOUTS = 4;

/** The layouts of the sample's commonest shapes. Each that is tried in vain costs a line some time. */
export function commonest(layouts: readonly (ScanLayout | undefined)[]): ScanLayout[] {
  const found = new Map<string, { layout: ScanLayout; lines: number }>();
  for (const layout of layouts) {
    if (layout === undefined) continue;
    const key = layout.map(({ before }) => before).join('\n');
    const known = found.get(key) ?? { layout, lines: 0 };
    found.set(key, { ...known, lines: known.lines + 1 });
  }
  const ranked = [...found.values()].sort((a, b) => b.lines - a.lines);
  return ranked.slice(0, MOST_LAYOUTS).map(({ layout }) => layout);
}
