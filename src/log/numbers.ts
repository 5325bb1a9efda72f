// Numbers as spreadsheets write them, with either decimal mark and with grouped thousands.
import { DataError, oneOf } from '../support/errors.js';
import { quote } from '../support/text.js';

type Mark = '.' | ',';

/** Space, apostrophe, and no-break spaces in UTF-8 and Latin-1: never a decimal mark. */
const SPACER = /(?<=\d)(?:[ '\xa0]|\xc2\xa0|\xe2\x80[\xaf\x99\x89])(?=\d{3}(?!\d))/g;
const SHAPES: Record<Mark, RegExp> = {
  '.': /^\+?(?:\d+|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})?(?:\.\d*)?(?:e[+-]?\d{1,2})?$/i,
  ',': /^\+?(?:\d+|[1-9]\d{0,2}(?:\.\d{3})+)?(?:,\d*)?(?:e[+-]?\d{1,2})?$/i,
};

function readWith(mark: Mark, text: string): number | undefined {
  const bare = text.length > 40 ? '' : text.replace(SPACER, '');
  if (!/\d/.test(bare) || !SHAPES[mark].test(bare)) return undefined;
  const value = Number(bare.replaceAll(mark === '.' ? ',' : '.', '').replace(',', '.'));
  return Number.isNaN(value) ? undefined : value;
}

export type NumberParser = (text: string, whole: boolean) => number | undefined;

/**
 * A parser for one file's numbers. Only a form such as 1.234 depends on the file's decimal mark,
 * which comes from the user, from `sample` or from `usual`, in that order.
 */
export function numberParser(
  sample: readonly string[],
  decimal: string | undefined,
  usual: Mark | undefined,
): NumberParser {
  const proves = (mark: Mark, other: Mark): boolean =>
    sample.some(
      (text) => readWith(mark, text) !== undefined && readWith(other, text) === undefined,
    );
  const [point, comma] = [proves('.', ','), proves(',', '.')];
  let mark = point === comma ? usual : point ? '.' : ',';
  if (decimal !== undefined) {
    mark = oneOf('decimal mark', decimal, ['point', 'comma']) === 'point' ? '.' : ',';
  }

  return (text, whole) => {
    if (/^\d{1,15}$/.test(text)) return Number(text);
    const fits = (value?: number): number | undefined =>
      !whole || Number.isSafeInteger(value) ? value : undefined;
    const withPoint = fits(readWith('.', text));
    const withComma = fits(readWith(',', text));
    if (withPoint === undefined || withComma === undefined || withPoint === withComma) {
      return withPoint ?? withComma;
    }
    if (mark !== undefined && text.includes(mark)) return mark === '.' ? withPoint : withComma;
    if (mark !== usual || point || comma || decimal !== undefined) {
      return mark === '.' ? withPoint : withComma;
    }
    throw new DataError(
      `${quote(text)} could be ${withPoint} or ${withComma}. ` +
        'Say which with --decimal point or --decimal comma.',
    );
  };
}
