// Numbers as spreadsheets write them, with either decimal mark and with grouped thousands.
import { oneOf } from '../support/errors.js';
import { quote } from '../support/text.js';
import { Ambiguous } from './format.js';

type Mark = '.' | ',';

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
  const proves = (mark: Mark, other: Mark): boolean => {
    const only = (whole: boolean) => (text: string) =>
      readWith(mark, text, whole) !== undefined && readWith(other, text, whole) === undefined;
    return sample.some(only(false)) || wholeSample.some(only(true));
  };
  const [point, comma] = [proves('.', ','), proves(',', '.')];
  let mark: Mark | undefined = point === comma ? undefined : point ? '.' : ',';
  if (decimal !== undefined) {
    mark = oneOf('decimal mark', decimal, ['point', 'comma']) === 'point' ? '.' : ',';
  }

  return (text, whole) => {
    if (/^\d{1,15}$/.test(text)) return Number(text);
    const withPoint = readWith('.', text, whole);
    const withComma = readWith(',', text, whole);
    if (withPoint === undefined || withComma === undefined || withPoint === withComma) {
      return withPoint ?? withComma;
    }
    if (mark !== undefined) return mark === '.' ? withPoint : withComma;
    if (usual === '.' && !comma && text.includes('.')) return withPoint;
    throw new Ambiguous(
      `${quote(text)} could be ${withPoint} or ${withComma}. ` +
        'Say which with --decimal point or --decimal comma.',
    );
  };
}
