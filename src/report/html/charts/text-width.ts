// A chart is laid out before its reader's font is known. So each character is given the room that it
// takes in the widest of the usual sans-serif fonts, such as DejaVu Sans.
import { sum } from '../../../support/collections.js';

/** In ems. The first match counts. */
const WIDTHS: [RegExp, number][] = [
  [/\p{Mn}/u, 0],
  [/[ijl']/, 0.3],
  [/[ .,f]/, 0.37],
  [/[rtI:;!()[\]/\\|"-]/, 0.46],
  [/[csz]/, 0.56],
  [/[mMW@…]/, 1],
  [/[w#&+<=>^~÷−]/, 0.85],
  [/[a-z\d_]/, 0.64],
  [/[!-$&-~]/, 0.8],
  [/[%\p{L}]/u, 1.1],
];
/** Emoji and other symbols. */
const WIDEST = 1.4;

export function textWidth(text: string, fontSize: number): number {
  const widthOf = (character: string): number =>
    WIDTHS.find(([kind]) => kind.test(character))?.[1] ?? WIDEST;
  // An accented letter is as wide as the plain one.
  return fontSize * sum([...text.normalize('NFD')].map(widthOf));
}

/** Cuts out the middle, as the ends tell names apart. */
export function shortened(text: string, width: number, fontSize: number): string {
  if (textWidth(text, fontSize) <= width) return text;
  const half = (width - textWidth('…', fontSize)) / 2;
  const fitting = (characters: string[]): string[] => {
    let used = 0;
    return characters.filter((character) => (used += textWidth(character, fontSize)) <= half);
  };
  const characters = [...text];
  return [...fitting(characters), '…', ...fitting(characters.toReversed()).reverse()].join('');
}
