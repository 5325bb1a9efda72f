// The fields that a site has added to the end of a known layout.
import { columnsIn } from '../inference/tokens.js';
import { hasUnits, looksLikeSeconds, resemblance } from '../looks.js';
import { UNIT_MS } from '../values.js';
import { lacks } from './choices.js';
import { valuesIn } from './parser.js';
import type { Slot, Template } from './template.js';

/**
 * Reads a further field if every line has it, and if it alone looks like something that the layout
 * lacks. Any other is left to a warning.
 */
export function withFurtherSlots(template: Template, sample: readonly string[]): Template {
  const { values, rests } = valuesIn(template, sample);
  const columns = columnsIn(rests);
  if (columns.at(0)?.values.length !== rests.length) return template;
  const kinds = columns.map((column) => resemblance(column.label ?? '', column.values));
  const further = columns.map(({ label, close, values: own }, i): Slot => {
    const kind = kinds[i];
    const read =
      kind !== undefined &&
      kind !== 'range' &&
      kinds.indexOf(kind) === kinds.lastIndexOf(kind) &&
      lacks(template.slots, values, kind) &&
      (kind !== 'elapsed' || looksLikeSeconds(own) || hasUnits(own));
    return {
      name: label ?? String(template.slots.length + i + 1),
      role: read ? kind : undefined,
      unitMs: read ? UNIT_MS.s : undefined,
      follows: close + (columns[i + 1]?.open ?? ''),
    };
  });
  if (further.every(({ role }) => role === undefined)) return template;
  const slots = template.slots.map((slot, i, { length }) =>
    i === length - 1 ? { ...slot, follows: `${slot.follows} ${columns[0].open}` } : slot,
  );
  return { ...template, slots: [...slots, ...further], emptyFields: true };
}
