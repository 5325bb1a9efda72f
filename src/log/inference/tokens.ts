// Splits lines of an unknown layout into fields, and lines up the fields of lines that are alike.
import { groupsOf } from '../../support/collections.js';
import { trimBlanks } from '../../support/text.js';
import { DATE, quotedPattern, WORD_OR_LIST } from '../templates/patterns.js';
import { isKnownLabel } from './labels.js';

interface Token {
  label?: string;
  /** The text before and after the value: its label, its quotes or brackets, and a bar. */
  open: string;
  close: string;
  value: string;
}

export interface Column extends Omit<Token, 'value'> {
  values: string[];
}

const MOST_FIELDS = 64;
/** No server's line is this long, and the sample has others. */
const LONGEST_LINE = 2 ** 14;

const LABEL = /([A-Za-z][\w.-]{0,39})(=|: ?| )/y;

function fieldPatterns(gap: string, bare: string): RegExp[] {
  const end = `(?=${gap}|$)`;
  return [
    `(")(${quotedPattern(gap)})(")${end}`,
    String.raw`(\[)([^\]]*)(\])${end}`,
    String.raw`(\()([^)]*)(\))${end}`,
    `()(${DATE})()${end}`,
    `()(${bare})()${end}`,
  ].map((source) => new RegExp(source, 'y'));
}
const BETWEEN_BLANKS = fieldPatterns('[ \\t]', `${WORD_OR_LIST}|`);
const BETWEEN_BARS = fieldPatterns('\\|', '[^|]*');

/** Any word before `=` is a label. Other marks also occur in values, so the word must be known. */
function labelAt(text: string, at: number, marks: string[]): RegExpExecArray | undefined {
  LABEL.lastIndex = at;
  const match = LABEL.exec(text);
  if (match === null || /^(?:unix:|bytes(?:=\d*-| \S+\/))/.test(text.slice(at, at + 64)))
    return undefined;
  const [, word, mark] = match;
  return marks.includes(mark) || (mark !== ' ' && isKnownLabel(word)) ? match : undefined;
}

function tokenize(line: string): Token[] | undefined {
  const bars = /\|"[A-Z]+ |HTTP\/[\d.]+"\|/.test(line);
  const tokens: Token[] = [];
  for (let at = 0; at < line.length;) {
    const outer = labelAt(line, at, ['=', ': ']);
    at += outer?.[0].length ?? 0;
    let field: RegExpExecArray | null = null;
    for (const pattern of bars ? BETWEEN_BARS : BETWEEN_BLANKS) {
      pattern.lastIndex = at;
      if ((field = pattern.exec(line)) !== null) break;
    }
    if (field === null || tokens.length === MOST_FIELDS) return undefined;
    const [text, open, value, close] = field;
    const inner = outer || open === '' ? undefined : labelAt(value, 0, open === '[' ? [' '] : []);
    const comma = outer && close === '' && /[,;]$/.test(value) ? value.slice(-1) : '';
    at += text.length;
    const gap = bars ? line.slice(at, at + 1) : at < line.length ? ' ' : '';
    tokens.push({
      label: (outer ?? inner)?.[1],
      open: (outer?.[0] ?? '') + open + (inner?.[0] ?? ''),
      value: value.slice(inner?.[0].length, value.length - comma.length),
      close: comma + close + gap,
    });
    if (bars) at++;
    else while (line[at] === ' ' || line[at] === '\t') at++;
  }
  return tokens;
}

/** The lines with the same labels, quotes and brackets, as columns. The largest group is first. */
export function shapesIn(lines: readonly string[]): { lines: string[]; columns: Column[] }[] {
  const rows = lines.flatMap((line) => {
    const tokens = line.length > LONGEST_LINE ? undefined : tokenize(trimBlanks(line));
    return tokens === undefined ? [] : [{ line, tokens }];
  });
  return groupsOf(rows, ({ tokens }) => tokens.map(({ open, close }) => open + close).join('\n'))
    .sort((a, b) => b.length - a.length)
    .map((group) => ({
      lines: group.map(({ line }) => line),
      columns: group[0].tokens.map(({ label, open, close }, i) => ({
        ...{ label, open, close },
        values: group.map(({ tokens }) => tokens[i].value),
      })),
    }));
}

/** The fields of the most usual shape. */
export function columnsIn(lines: readonly string[]): Column[] {
  return shapesIn(lines).at(0)?.columns ?? [];
}
