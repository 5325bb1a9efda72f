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

/** Joins the parts of a command, and breaks lines only between them. `mark` ends a broken line. */
export function wrapCommand([first, ...rest]: readonly string[], mark = ''): string {
  const lines = [first];
  for (const part of rest) {
    // Two columns are left for a prompt.
    if (`  ${lines.at(-1)} ${part}${mark}`.length > WIDEST) lines.push(' ');
    lines[lines.length - 1] += ` ${part}`;
  }
  return lines.join(`${mark}\n`);
}
