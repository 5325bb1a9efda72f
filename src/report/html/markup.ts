// Markup in which every string is text. Only the `markup` tag makes anything else.
import { printable } from '../../support/text.js';

export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** Without the characters that XML forbids, or that would reorder the text around them. */
export function legible(text: string): string {
  return printable(text).replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === false || content === undefined) return '';
  if (typeof content === 'object') return content.map(sourceOf).join('');
  return legible(String(content)).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.reduce((all, part, i) => all + sourceOf(contents[i - 1]) + part));
}

export function paragraph(content: Content): Markup {
  return markup`<p>${content}</p>\n`;
}

export function note(content: Content): Markup {
  return markup`<p class="note">${content}</p>\n`;
}

/** Text that keeps its line breaks, in an element that shows them. */
export function lines(text: string): Content {
  return text.split('\n').map((line, i) => (i === 0 ? line : markup`\n${line}`));
}

/** The first `textColumns` hold words, and the rest numbers. */
export function table(headings: Content[], rows: Content[][], textColumns = 1): Markup {
  const kind = (column: number): Content => column < textColumns && markup` class="words"`;
  const head = headings.map((text, i) => markup`<th scope="col"${kind(i)}>${text}</th>`);
  const cell = (content: Content, i: number): Markup =>
    markup`<td${kind(i)}>${i < textColumns ? markup`<span>${content}</span>` : content}</td>`;
  const body = rows.map((row) => markup`<tr>${row.map(cell)}</tr>\n`);
  return markup`<div class="table" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>\n`;
}
