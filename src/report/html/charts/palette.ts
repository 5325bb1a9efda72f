// Okabe and Ito's colours for colour-blind readers, without the yellow, which fades on white.
// Series differ in symbol too, so that they can be told apart in grey print.

export const COLOURS = [
  '#0072b2',
  '#e69f00',
  '#009e73',
  '#d55e00',
  '#cc79a7',
  '#56b4e9',
  '#000000',
] as const;

export const SYMBOLS = [
  'circle',
  'square',
  'triangle',
  'diamond',
  'star',
  'wye',
  'hexagon',
] as const;

/** For a baseline. */
export const GREY = '#767676';

export interface Look {
  colour: string;
  symbol: (typeof SYMBOLS)[number] | 'cross';
}

export function look(index: number): Look {
  return { colour: COLOURS[index], symbol: SYMBOLS[index] };
}
