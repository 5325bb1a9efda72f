import { trimBlanks } from '../support/text.js';
import type { ByteStream } from './chunks.js';
import { withoutMark } from './wrappers/decode.js';
import { Entry, type Filler, type Sink } from './entry.js';
import type { Parser } from './format.js';
import { isServerMessage } from './messages.js';

/** A stream's lines as byte strings, a batch for each chunk. */
export async function* lineBatches(stream: ByteStream): AsyncIterable<string[]> {
  const { default: split2 } = await import('split2');
  const batch: string[] = [];
  // split2 decodes buffers as UTF-8, which loses bytes, but it lets strings through. The mapper
  // returns nothing, so the stream buffers nothing.
  const collect = (line: string): void => void batch.push(line);
  const splitter = split2('\n', collect, { decodeStrings: false });
  for await (const chunk of stream) {
    await new Promise((resolve) => splitter.write(chunk.toString('latin1'), resolve));
    yield batch.splice(0);
  }
  await new Promise((resolve) => splitter.end(resolve));
  yield batch;
}

const MOST_TITLE_LINES = 10;
/** `#` starts a comment, and journalctl writes notes between dashes. */
const COMMENT = /^(?:#|-- .* --$)/;
/** What a damaged record has and a title doesn't. */
const RECORD_TRACES =
  // eslint-disable-next-line no-control-regex
  /:\/\/|\b(?:GET|POST|CONNECT) |TCP_|HIER_|^\{|^\d{9}|^[\d \t.]+\r?$|[\x00-\x08\x0e-\x1f]/;

const SENTENCE = /(?:^|[ \t])[A-Za-z]{2,}:? [A-Za-z]{2}/;

/** Sorts each line of a file into a record, a filler or a damaged line. */
export class LineReader {
  line = 0;
  /** By a record's caveat, the first line that had it and how many did. */
  readonly caveats = new Map<string, { line: number; count: number }>();
  private readonly one = [new Entry()];
  private titleLinesLeft = MOST_TITLE_LINES;
  /** Lines that the parser cannot read before it sees those that follow. */
  private held: string[] = [];

  constructor(
    private readonly parser: Parser,
    private readonly sink: Sink,
    /** The lines come from a container or a system log, where any program may write a sentence. */
    private readonly shared = false,
  ) {
    parser.restart?.();
  }

  /** Whether lines must come through `readBatch`. */
  get prepares(): boolean {
    return this.parser.prepare !== undefined;
  }

  get isSettled(): boolean {
    return this.held.length === 0;
  }

  async readBatch(batch: string[], atEnd = false): Promise<void> {
    const lines = this.held.concat(batch);
    const ready = (await this.parser.prepare?.(lines, atEnd)) ?? lines;
    this.held = lines.slice(ready.length);
    for (const line of ready) this.read(line);
  }

  read(raw: string): void {
    this.line++;
    const text = withoutMark(raw);
    if (!text.includes('\0')) return this.readPiece(text, false);

    const pieces = text.split(/\0+/);
    const last = pieces.length - 1;
    // What follows a cut record may be its own tail, such as its MIME headers.
    const isTail = (piece: string, i: number): boolean => i > 0 && piece.startsWith(' [');
    const records = pieces
      .map((piece, i) => ({ piece, cut: i < last }))
      .filter(({ piece }, i) => trimBlanks(piece) !== '' && !isTail(piece, i));
    if (!records.some(({ piece, cut }) => this.parser.parse(piece, cut) !== undefined)) {
      return this.sink.malformed(text, this.line);
    }
    for (const { piece, cut } of records) this.readPiece(piece, cut);
  }

  /** Hands on lines that the scanner has read. */
  accept(entries: readonly Entry[], count: number): void {
    if (count === 0) return;
    this.titleLinesLeft = 0;
    this.sink.entries(entries, count, this.line + 1);
    this.line += count;
  }

  private readPiece(text: string, cut: boolean): void {
    const trimmed = trimBlanks(text);
    if (trimmed === '' || trimmed === '\x1a') return this.sink.filler('blank');
    if (COMMENT.test(trimmed)) {
      this.parser.comment?.(text);
      return this.sink.filler('comment');
    }
    const records = this.parser.split?.(trimmed);
    if (records === undefined) return this.readRecord(text, cut);
    this.titleLinesLeft = 0;
    records.forEach((record, i) => this.readRecord(record, cut && i === records.length - 1));
  }

  private readRecord(text: string, cut: boolean): void {
    const record = this.parser.parse(text, cut, this.sink.wantsHeaders);
    if (record !== undefined && record !== 'blank') this.titleLinesLeft = 0;
    if (typeof record === 'object') {
      if (record.caveat !== undefined) this.note(record.caveat);
      this.one[0].fill(record);
      return this.sink.entries(this.one, 1, this.line);
    }
    const filler = record ?? this.fillerIn(text);
    if (filler === undefined) this.sink.malformed(text, this.line);
    else this.sink.filler(filler);
  }

  private fillerIn(text: string): Filler | undefined {
    if (isServerMessage(text)) return 'server-message';
    const isTitle = this.titleLinesLeft-- > 0;
    if (RECORD_TRACES.test(text)) return undefined;
    if (isTitle) return 'header';
    return this.shared && SENTENCE.test(text) && !text.includes('" ')
      ? 'server-message'
      : undefined;
  }

  private note(caveat: string): void {
    const known = this.caveats.get(caveat);
    if (known === undefined) this.caveats.set(caveat, { line: this.line, count: 1 });
    else known.count++;
  }
}
