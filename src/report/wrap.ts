import wrapAnsi from 'wrap-ansi';

/** What the terminal's text and tables fit into. */
export const WIDEST = 100;

/** Breaks long lines at spaces, and keeps their indent. A longer word, such as a path, stays whole. */
export function wrap(text: string): string {
  return text.replace(/^( *)(.*)$/gm, (line, indent: string, rest: string) =>
    line.length <= WIDEST
      ? line
      : wrapAnsi(rest, Math.max(40, WIDEST - indent.length)).replace(/^/gm, indent),
  );
}
