// What a container's runtime or the system log puts around each line.
import { tryJson, withByteEscapes } from '../json.js';
import { shareOf } from '../looks.js';
import { LONGEST_LINE, withoutMark } from './decode.js';
import { stripSyslog } from './syslog.js';

/** A runtime cuts a long line into pieces, and those of its two streams may alternate. */
interface Piece {
  text: string;
  stream?: string;
  continues?: boolean;
}

export interface Wrapper {
  name: string;
  /** What a line holds, if it is wrapped in this way. */
  open(line: string): Piece | undefined;
  /** Whether these lines, most of which it can open, are not another format's own. */
  confirms?(lines: string[]): boolean;
}

function objectIn(line: string, key: string): Partial<Record<string, unknown>> | undefined {
  if (!line.startsWith('{') || !line.includes(`"${key}"`)) return undefined;
  return tryJson(withByteEscapes(line)) as Record<string, unknown> | undefined;
}

function after(prefix: RegExp): Wrapper['open'] {
  return (line) => {
    const match = prefix.exec(line);
    return match === null ? undefined : { text: line.slice(match[0].length) };
  };
}

const STAMP = String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{1,9})?(?:Z|[+-]\d\d:\d\d)`;
const CRI = new RegExp(`^${STAMP} (stdout|stderr) ([PF])(?::\\S*)?(?: |\r?$)`);
const COLOUR = String.raw`(?:\x1b\[[\d;]{1,12}m)?`;
const COMPOSE = new RegExp(
  String.raw`^${COLOUR}([A-Za-z][\w.-]{0,127}) {1,64}\|(?: ?${COLOUR}(?<=m) ?| |\r?$)`,
);

/** From the outside in. */
const CONTAINERS: Wrapper[] = [
  {
    name: 'journald JSON',
    open(line) {
      const message = objectIn(line, 'MESSAGE')?.MESSAGE;
      // journald writes a message that is not UTF-8 as a list of bytes.
      if (Array.isArray(message)) return { text: Buffer.from(message).toString('latin1') };
      return typeof message === 'string' ? { text: message } : undefined;
    },
  },
  {
    name: 'Docker json-file',
    open(line) {
      const { log, stream } = objectIn(line, 'log') ?? {};
      if (typeof log !== 'string') return undefined;
      return {
        text: log.replace(/\n$/, ''),
        stream: String(stream),
        continues: !log.endsWith('\n'),
      };
    },
    confirms: (lines) => lines.some((line) => /\\n"(?:, ?"|\})/.test(line)),
  },
  {
    // Log collectors keep Docker's key, but join the pieces and drop the line's end.
    name: 'JSON with a log key',
    open(line) {
      const log = objectIn(line, 'log')?.log;
      return typeof log === 'string' ? { text: log } : undefined;
    },
  },
  {
    name: 'Compose prefix',
    open: after(COMPOSE),
    // A table's cells may be parted by bars too, but its header's first cell does not repeat.
    confirms(lines) {
      const names = lines.flatMap((line) => COMPOSE.exec(line)?.[1] ?? []);
      if (/[-_]\d+$/.test(names[0])) return true;
      return names.lastIndexOf(names[0]) > 0 && shareOf(lines, / \| .* \| /) < 0.5;
    },
  },
  { name: 'kubectl prefix', open: after(/^\[pod\/[\w.-]+\/[\w.-]+\] /) },
  {
    name: 'CRI',
    open(line) {
      const match = CRI.exec(line);
      if (match === null) return undefined;
      const continues = match[2] === 'P';
      const text = line.slice(match[0].length);
      return { text: continues ? text.replace(/\r$/, '') : text, stream: match[1], continues };
    },
  },
  {
    name: 'Docker timestamps',
    open: after(new RegExp(`^${STAMP}(?: |\r?$)`)),
    // Only Docker's have nine digits. Syslog's are followed by a program's name.
    confirms: (lines) =>
      shareOf(lines, /^\S{19}\.\d{9}Z/) > 0.5 ||
      shareOf(lines, (line) => stripSyslog(line) !== line) < 0.5,
  },
];

const SYSLOG: Wrapper = { name: 'syslog', open: (line) => ({ text: stripSyslog(line) }) };

/** Takes one wrapper off the lines of a file, in order. */
class Unwrapper {
  private readonly held = new Map<string | undefined, string>();

  constructor(private readonly wrapper: Wrapper) {}

  /** A piece that continues becomes a blank line, so that lines keep their numbers. */
  line(line: string): string {
    const piece = this.wrapper.open(withoutMark(line));
    if (piece === undefined) return line;
    const text = (this.held.get(piece.stream) ?? '') + piece.text;
    if (piece.continues && text.length <= LONGEST_LINE) {
      this.held.set(piece.stream, text);
      return '';
    }
    this.held.delete(piece.stream);
    return text;
  }

  /** Lines whose last piece never came. A NUL marks each as cut short. */
  rest(): string[] {
    return [...this.held.values()].map((text) => `${text}\0`);
  }
}

export function unwrap(
  batches: AsyncIterable<string[]>,
  [outer, ...inner]: readonly Wrapper[],
): AsyncIterable<string[]> {
  async function* opened(unwrapper: Unwrapper): AsyncIterable<string[]> {
    for await (const batch of batches) yield batch.map((line) => unwrapper.line(line));
    yield unwrapper.rest();
  }
  return outer === undefined ? batches : unwrap(opened(new Unwrapper(outer)), inner);
}

export interface Unwrapped {
  wrappers: Wrapper[];
  lines: string[];
}

/** The ways to read a sample, from the one with most wrappers taken off to the sample itself. */
export function unwrappings(lines: string[]): Unwrapped[] {
  const found: Unwrapped[] = [{ wrappers: [], lines }];
  for (const wrapper of [...CONTAINERS, SYSLOG]) {
    const [outer] = found;
    const fits =
      wrapper === SYSLOG
        ? outer.lines.some((line) => stripSyslog(line) !== line)
        : shareOf(outer.lines, (line) => wrapper.open(line) !== undefined) >= 0.5 &&
          wrapper.confirms?.(outer.lines) !== false;
    if (!fits) continue;
    const unwrapper = new Unwrapper(wrapper);
    const inner = outer.lines.map((line) => unwrapper.line(line)).filter((line) => line !== '');
    found.unshift({ wrappers: [...outer.wrappers, wrapper], lines: inner });
  }
  return found;
}
