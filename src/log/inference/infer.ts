// Reads lines that have a date and a quoted request, in a layout that no one has named.
import { trimBlanks } from '../../support/text.js';
import { Ambiguous, type Format, type FormatOptions, type Parser } from '../format.js';
import { commonParser } from '../formats/common.js';
import { resemblance } from '../looks.js';
import { isServerMessage } from '../messages.js';
import type { LogRecord } from '../record.js';
import { type ChosenColumn, mapColumns, NO_COLUMN, parseColumns } from '../tables/columns.js';
import { holdsData } from '../tables/headers.js';
import { describeSlots, firstOf, LATE_FIELD, templateParser } from '../templates/parser.js';
import { type Role, slotOf, type Template } from '../templates/template.js';
import { type Inferred, inferRoles } from './roles.js';
import { shapesIn } from './tokens.js';

/** Several servers may write to one file, and a format may have been changed. */
const MOST_SHAPES = 8;
/** Fewer lines than this share may be damaged ones, and do not make a layout. */
const LEAST_SHARE = 0.05;
const HEADER_LINES = 20;
const QUOTED_REQUEST = /"[A-Z_-]{3,20} /;

const FEWER_FIELDS =
  "the site's name, the elapsed time or the cache's tag, which other lines have, is missing. If " +
  'the format changed, choose one part of the file with --from or --until.';

const MORE_FIELDS =
  'there are more fields than at the start of the file, and those are not read. Save those lines as ' +
  'a file of their own, or give its format with --logformat.';

interface Inference {
  parser: Parser;
  /** It reads something that the Common Log Format does not. */
  richer: boolean;
}

function isTableHeader(line: string): boolean {
  const names = trimBlanks(line.replace(/^#Fields:/, '')).split(/[ \t|]+/);
  const known = Object.keys(mapColumns(names, [])?.index ?? {}).length;
  return !holdsData(names) && known >= Math.max(2, names.length / 3);
}

const has = ({ slots }: Template, role: Role): boolean => slotOf(slots, role) !== undefined;

/** The usual shape comes first. A number in `--columns` counts its fields, and no other's. */
function layoutsIn(lines: string[], chosen: readonly ChosenColumn[]): Inferred[] {
  const found: Inferred[] = [];
  const parsers: Parser[] = [];
  for (const shape of shapesIn(lines).slice(0, 4 * MOST_SHAPES)) {
    const isRead = (line: string): boolean => parsers.some((each) => each.parse(line, false));
    if (found.length === MOST_SHAPES || shape.lines.every(isRead)) continue;
    const applies = ({ column }: ChosenColumn): boolean =>
      found.length === 0 ||
      column === NO_COLUMN ||
      shape.columns.some(({ label }) => label === column);
    const next = inferRoles(shape.columns, chosen.filter(applies));
    if (next === undefined) continue;
    const [first = next] = found;
    const cut = (['size', 'client'] as const).some(
      (role) => has(first.template, role) && !has(next.template, role),
    );
    if (next !== first && (cut || next.question !== undefined)) continue;
    if (next !== first && shape.lines.length < LEAST_SHARE * lines.length)
      next.template.warnings = [];
    found.push(next);
    parsers.push(templateParser(next.template));
  }
  return found;
}

function withCaveat(parser: Parser, caveatOf: (line: string) => string | undefined): Parser {
  return {
    ...parser,
    scanPlan: undefined,
    parse(line, cut, withHeaders) {
      const record = parser.parse(line, cut, withHeaders);
      if (typeof record === 'object') record.caveat ??= caveatOf(line);
      return record;
    },
  };
}

function adds(record: LogRecord, plain: LogRecord): boolean {
  return (
    record.url.length > plain.url.length ||
    record.elapsedMs !== undefined ||
    record.headers !== undefined ||
    record.sizeBytes !== plain.sizeBytes ||
    (record.result !== undefined && plain.result === undefined)
  );
}

function infer(sample: string[], options: FormatOptions): Inference | undefined {
  const lines = sample.filter(
    (line) => QUOTED_REQUEST.test(line) && !/^\s*[{#]/.test(line) && !isServerMessage(line),
  );
  if (lines.length === 0 || sample.slice(0, HEADER_LINES).some(isTableHeader)) return undefined;
  const chosen = parseColumns(options.columns);
  const layouts = layoutsIn(lines, chosen);
  if (layouts.length === 0) return undefined;
  const [{ template, question, undecided }] = layouts;
  if (question !== undefined) {
    const usual = templateParser(template);
    const parse: Parser['parse'] = (line, cut) => {
      if (usual.parse(line, cut) === undefined) return undefined;
      throw new Ambiguous(question);
    };
    return { parser: { ...usual, parse, scanPlan: undefined }, richer: true };
  }

  const templates = layouts.map((layout) => layout.template);
  const telling = (['host', 'elapsed', 'result'] as const).filter((role) =>
    templates.some((each) => has(each, role)),
  );
  const marked = (parser: Parser, complete: boolean): Parser =>
    complete ? parser : withCaveat(parser, () => FEWER_FIELDS);
  const plain = commonParser(sample);
  const parser = firstOf([
    ...templates.map((each) =>
      marked(
        templateParser(each),
        telling.every((role) => has(each, role)),
      ),
    ),
    // What follows a later format's last field is unknown, but the fields before it have not moved.
    withCaveat(templateParser({ ...template, open: true }), () => MORE_FIELDS),
    ...(has(template, 'size') ? [{ ...marked(plain, telling.length === 0), fields: [] }] : []),
  ]);
  const gains = lines.filter((line) => {
    const [record, known] = [parser.parse(line, false, true), plain.parse(line, false)];
    return typeof record === 'object' && (typeof known !== 'object' || adds(record, known));
  });
  return {
    parser: {
      ...parser,
      columns: describeSlots(template),
      undecided,
      split: (line) => plain.split?.(line),
      ...(lines.some((line) => plain.split?.(line)) && { scanPlan: undefined }),
    },
    richer: chosen.length > 0 || gains.length > LEAST_SHARE * lines.length,
  };
}

/** Three formats ask about the same sample. */
const remembered = new WeakMap<string[], Inference | undefined>();

function inferOnce(sample: string[], options: FormatOptions): Inference | undefined {
  if (!remembered.has(sample)) remembered.set(sample, infer(sample, options));
  return remembered.get(sample);
}

export const inferred: Format = {
  name: 'inferred',
  aliases: [],
  open(sample, options) {
    const inference = inferOnce(sample, options);
    return inference?.richer || options.format !== undefined ? inference?.parser : undefined;
  },
};

/** The start of a line, up to its size, or up to its agent if it has one. */
const USUAL_FIELDS = /^.*?" \d{3} [\d-]+(?: "[^"]*" ".*?"(?= |$))?/;

/** Whether a field after the usual ones would have been read, had the sample shown it. */
function endsTellingly(line: string): boolean {
  if (line.endsWith(')"') || line.endsWith('"-"')) return false;
  const further = trimBlanks(line).replace(USUAL_FIELDS, '');
  if (further === '' || !further.startsWith(' ') || further.length > 2000) return false;
  return further
    .split(/[ "=]+/)
    .some(
      (word) => !/^(?:-?|[\d.,]{7,}|TCP_.*)$/.test(word) && resemblance('', [word]) !== undefined,
    );
}

/** A common or combined log, whose further fields are read or warned of. */
export function withFurtherFields(format: Format): Format {
  return {
    ...format,
    async open(sample, options) {
      const plain = await format.open(sample, options);
      const inference = plain && inferOnce(sample, options);
      if (plain === undefined || inference === undefined) return plain;
      if (inference.richer) return options.format === undefined ? undefined : inference.parser;
      const { warnings = [], undecided } = inference.parser;
      const watched = sample.filter(endsTellingly).length < sample.length / 2;
      const parser = watched
        ? withCaveat(plain, (line) => (endsTellingly(line) ? LATE_FIELD : undefined))
        : plain;
      return { ...parser, scanPlan: plain.scanPlan, warnings, undecided };
    },
  };
}
