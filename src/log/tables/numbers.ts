// Numbers as spreadsheets write them, with either decimal mark and with grouped thousands.
import { distinct } from '../../support/collections.js';
import { oneOf } from '../../support/errors.js';
import { quote } from '../../support/text.js';
import { Ambiguous } from '../format.js';

const MARKS = ['.', ','] as const;
type Mark = (typeof MARKS)[number];

/** Space, apostrophe, and no-break spaces in UTF-8 and Latin-1: never a decimal mark. */
const SPACER = /(?<=\d)(?:[ '\xa0]|\xc2\xa0|\xe2\x80[\xaf\x99\x89])(?=\d{3}(?!\d))/g;
const SHAPES: Record<Mark, RegExp> = {
  '.': /^\+?(?:\d+|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})?(?:\.\d*)?(?:e[+-]?\d{1,2})?$/i,
  ',': /^\+?(?:\d+|[1-9]\d{0,2}(?:\.\d{3})+)?(?:,\d*)?(?:e[+-]?\d{1,2})?$/i,
};

function readWith(mark: Mark, text: string, whole: boolean): number | undefined {
  const bare = text.length > 40 ? '' : text.replace(SPACER, '');
  if (!/\d/.test(bare) || !SHAPES[mark].test(bare)) return undefined;
  const value = Number(bare.replaceAll(mark === '.' ? ',' : '.', '').replace(',', '.'));
  return (whole ? Number.isSafeInteger(value) : !Number.isNaN(value)) ? value : undefined;
}

export type NumberParser = (text: string, whole: boolean) => number | undefined;

/**
 * A parser for one file's numbers. Only a form such as 1.234 depends on the file's decimal mark,
 * which comes from the user, from the samples or from `usual`, in that order. Among whole numbers,
 * 23,456 shows the mark as surely as 2.5 does among the others.
 */
export function numberParser(
  sample: readonly string[],
  wholeSample: readonly string[],
  decimal: string | undefined,
  usual: '.' | undefined,
): NumberParser {
  const shown = (texts: readonly string[], whole: boolean): Mark[] =>
    MARKS.filter((mark, i) =>
      texts.some(
        (text) =>
          readWith(mark, text, whole) !== undefined &&
          readWith(MARKS[1 - i], text, whole) === undefined,
      ),
    );
  const [inOthers, inWhole] = [shown(sample, false), shown(wholeSample, true)];
  // A spreadsheet formats each column apart. Sizes speak for themselves, but they can only agree or
  // disagree with what the other columns show.
  const marksFor = (whole: boolean): Mark[] => {
    if (decimal !== undefined) {
      return [oneOf('decimal mark', decimal, ['point', 'comma']) === 'point' ? '.' : ','];
    }
    return whole && inWhole.length > 0 ? inWhole : distinct([...inOthers, ...inWhole]);
  };

  return (text, whole) => {
    if (/^\d{1,15}$/.test(text)) return Number(text);
    const withPoint = readWith('.', text, whole);
    const withComma = readWith(',', text, whole);
    if (withPoint === undefined || withComma === undefined || withPoint === withComma) {
      return withPoint ?? withComma;
    }
    const marks = marksFor(whole);
    if (marks.length === 1) return marks[0] === '.' ? withPoint : withComma;
    if (usual === '.' && marks.length === 0 && text.includes('.')) return withPoint;
    throw new Ambiguous(
      `${quote(text)} could be ${withPoint} or ${withComma}. ` +
        'Say which with --decimal point or --decimal comma.',
    );
  };
}
