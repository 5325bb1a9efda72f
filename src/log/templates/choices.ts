// `--columns` on a template, and warnings of the fields that it leaves unread.
import { DataError } from '../../support/errors.js';
import { fromByteString, quote, someOf } from '../../support/text.js';
import type { Parser } from '../format.js';
import { columnsIn } from '../inference/tokens.js';
import { example, resemblance, shareOf, TELLING, type Telling, unreadWarning } from '../looks.js';
import { type ChosenColumn, NO_COLUMN, simplify } from '../tables/columns.js';
import { describeSlots, templateParser, valuesIn } from './parser.js';
import { type Slot, slotOf, type Template } from './template.js';
import { giveRole } from './variables.js';

/** A slot goes by its name, or by its place, counted from 1. */
export function findSlot<T extends Slot>(slots: readonly T[], column: string): T | undefined {
  if (/^\d+$/.test(column)) return slots[Number(column) - 1];
  return (
    slots.find(({ name }) => name === column) ??
    slots.find(({ name }) => simplify(name) === simplify(column))
  );
}

export function applyChoices(slots: Slot[], chosen: readonly ChosenColumn[]): void {
  for (const { field, column, unitMs } of chosen) {
    if (field === 'date' || field === 'end' || field === 'url') {
      throw new DataError(`--columns ${field} is only for tables. Use --logformat for this log.`);
    }
    for (const slot of slots) if (slot.role === field) slot.role = undefined;
    if (column === NO_COLUMN) continue;
    const slot = findSlot(slots, column);
    if (slot === undefined) {
      const names = slots.map(({ name }) => quote(fromByteString(name), 40));
      throw new DataError(
        `--columns names ${quote(column)}, but the fields are ${someOf(names, 30)}.`,
      );
    }
    giveRole(slot, field);
    slot.unitMs = unitMs ?? slot.unitMs;
    if (field === 'elapsed' && slot.unitMs === undefined) {
      throw new DataError(`--columns elapsed=${column} needs a unit: add :s, :ms, :us or :ns.`);
    }
  }
}

/** Whether a template has no field of this kind, although its lines could use one. */
export function lacks(
  slots: readonly Slot[],
  values: readonly string[][],
  field: Telling,
): boolean {
  if (slotOf(slots, field) !== undefined) return false;
  const urls = values[slots.findIndex(({ role }) => role === 'request' || role === 'url')];
  if (field === 'range') return slotOf(slots, 'content-range') === undefined;
  return field !== 'host' || shareOf(urls, /^(?:[A-Z]+ )?\//) > 0;
}

/** A parser for a format string or a known layout, which says what it reads and what it leaves. */
export function checkedParser(
  given: Template,
  sample: readonly string[],
  chosen: readonly ChosenColumn[],
): Parser {
  const template = { ...given, slots: given.slots.map((slot) => ({ ...slot })) };
  const { slots } = template;
  applyChoices(slots, chosen);
  const { values, rests } = valuesIn(template, sample);
  const wanted = (field: Telling | undefined): field is Telling =>
    field !== undefined &&
    lacks(slots, values, field) &&
    !chosen.some((choice) => choice.field === field);

  const warnings = [...(template.warnings ?? [])];
  slots.forEach(({ name, role }, i) => {
    const field = role === undefined ? resemblance(name, values[i]) : undefined;
    if (!wanted(field)) return;
    const subject = `the field ${name} ${example(values[i])}`;
    warnings.push(unreadWarning(subject, name.replace(/^\$/, ''), field));
  });
  for (const { label = '', values: further } of columnsIn(rests.filter((rest) => rest !== ''))) {
    const field = resemblance(label, further);
    if (!wanted(field)) continue;
    warnings.push(
      `a field after the format's last ${example(further)} is not read, but looks like ` +
        `${TELLING[field]}. To read it, give the whole format with --logformat.`,
    );
  }
  return { ...templateParser(template), warnings, columns: describeSlots(template) };
}
