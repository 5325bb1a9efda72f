// What the format strings of nginx, Apache and varnishncsa have in common.
import { UsageError } from '../../support/errors.js';
import { CACHING_HEADERS } from '../record.js';
import { firstAddress, unescaped } from '../values.js';
import { type Role, type Slot, slotOf, type Template } from './template.js';

/** Splits a format at each match of `field`, which `toSlot` makes a slot or fixed text. */
export function splitFormat(
  format: string,
  field: RegExp,
  toSlot: (match: RegExpExecArray) => Omit<Slot, 'follows'> | string,
): Pick<Template, 'start' | 'slots'> {
  const head = { follows: '' };
  const slots: Slot[] = [];
  let at = 0;
  for (const match of format.matchAll(field)) {
    const slot = toSlot(match);
    const previous = slots.at(-1) ?? head;
    previous.follows += format.slice(at, match.index);
    if (typeof slot === 'string') previous.follows += slot;
    else slots.push({ ...slot, follows: '' });
    at = match.index + match[0].length;
  }
  (slots.at(-1) ?? head).follows += format.slice(at);
  return { start: head.follows, slots };
}

export function giveRole(slot: Slot, role: Role): void {
  slot.role = role;
  if (role === 'client') slot.decode = firstAddress;
  if (CACHING_HEADERS.some((name) => name === role)) slot.decode = unescaped;
}

/** Completes a template whose roles are assigned. `urlNames` are the fields that could give a URL. */
export function finished(template: Template, urlNames: string, pathOnly: string[]): Template {
  const { slots } = template;
  const hasRequest = slotOf(slots, 'request') !== undefined;
  for (const slot of slots) {
    if (hasRequest && ['url', 'query', 'method'].includes(slot.role ?? '')) slot.role = undefined;
    if (slot.role !== undefined) giveRole(slot, slot.role);
  }
  const url = slotOf(slots, 'url');
  if (!hasRequest && url === undefined) {
    throw new UsageError(`--logformat has no ${urlNames}, so its lines would name no objects.`);
  }
  const lacksQuery = url && pathOnly.includes(url.name) && slotOf(slots, 'query') === undefined;
  return {
    ...template,
    warnings: lacksQuery
      ? [`${url.name} leaves the query out, so URLs that differ only there count as one object.`]
      : [],
  };
}

const HTTP_DATE = String.raw`[A-Z][a-z]{2,8}, \d\d?[ -][A-Za-z]{3}[ -]\d{2,4} [\d:]{8} [A-Z]{3}`;

/** Without quotes, only a header's own syntax shows where a value with spaces ends. */
export const SPACED_HEADERS: Partial<Record<Role, string>> = {
  'cache-control': '[^ \\t]+(?:(?<=,) [^ \\t]+){0,32}',
  expires: `${HTTP_DATE}|[^ \\t]+`,
  date: `${HTTP_DATE}|[^ \\t]+`,
  'last-modified': `${HTTP_DATE}|[^ \\t]+`,
  'content-range': '(?:bytes )?[^ \\t]+',
};

export function withSpacedHeaders(slots: Slot[]): void {
  for (const slot of slots) {
    if (slot.role && /^(?: |$)/.test(slot.follows)) slot.pattern ??= SPACED_HEADERS[slot.role];
  }
}
