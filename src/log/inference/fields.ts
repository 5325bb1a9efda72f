// The fields of an unknown layout, and the roles, warnings and question that they have so far.
import * as looks from '../looks.js';
import { type ChosenColumn, unitInName } from '../tables/columns.js';
import { DATE } from '../templates/patterns.js';
import { type Role, type Slot, slotOf } from '../templates/template.js';
import { giveRole } from '../templates/variables.js';
import { durationMs, UNIT_MS } from '../values.js';
import { labelRank } from './labels.js';
import type { Column } from './tokens.js';

const { always, example, filledIn } = looks;

export type Field = Slot & Column & { at: number };

const WHOLE_DATE = new RegExp(`^(?:${DATE})$`);

export const subject = ({ name, values }: Field): string => `the field ${name} ${example(values)}`;

export class Fields {
  readonly fields: Field[];
  readonly warnings: string[] = [];
  question?: string;

  constructor(
    columns: Column[],
    protected readonly chosen: readonly ChosenColumn[],
  ) {
    this.fields = columns.map((column, at) => ({
      ...column,
      at,
      name: column.label ?? String(at + 1),
      follows: column.close + (columns[at + 1]?.open ?? ''),
      unitMs: this.evidentUnit(column),
      pattern: always(column.values, WHOLE_DATE) ? `${DATE}|-` : undefined,
    }));
  }

  /** A unit comes from a label or from how numbers are written, never from how large they are. */
  private evidentUnit({ label, values }: Column): number | undefined {
    const named = label === undefined ? undefined : unitInName('elapsed', label);
    if (looks.hasUnits(values)) return durationMs(filledIn(values)[0].replace(/[\d.]+/, '1'), 1);
    return named ?? (looks.looksLikeSeconds(values) ? UNIT_MS.s : undefined);
  }

  protected has(role: Role): boolean {
    return slotOf(this.fields, role) !== undefined;
  }

  protected isOpen(role: Role): boolean {
    return !this.has(role) && !this.chosen.some(({ field }) => field === role);
  }

  protected valuesOf(role: Role): string[] {
    return this.fields.find((field) => field.role === role)?.values ?? [];
  }

  protected take(role: Role, field: Field | undefined): void {
    if (field && field.role === undefined && this.isOpen(role)) giveRole(field, role);
  }

  /** The fields that have no role and no label. */
  protected free(test: (values: string[]) => boolean): Field[] {
    return this.fields.filter(({ role, label, values }) => !role && !label && test(values));
  }

  /** The fields whose labels name a role, best first. */
  protected labelled(role: Role, test: (values: string[]) => boolean = () => true): Field[] {
    return this.fields
      .filter((field) => field.role === undefined && test(field.values))
      .map((field) => ({ field, rank: field.label ? labelRank(role, field.label) : undefined }))
      .flatMap(({ field, rank }) => (rank === undefined ? [] : [{ field, rank }]))
      .sort((a, b) => a.rank - b.rank)
      .map(({ field }) => field);
  }

  protected ask(role: Role, what: string, candidates: Field[]): void {
    if (!this.isOpen(role)) return;
    this.question ??=
      `${candidates.map(subject).join(' or ')} could be ${what}. Say which, as in ` +
      `--columns ${role}=${candidates[0].name}, or give the log's format with --logformat.`;
  }

  protected takeWithDoubt(role: Role, what: string, [first, second]: Field[]): void {
    if (!this.isOpen(role)) return;
    this.take(role, first);
    this.warnings.push(
      `${subject(first)} is read as ${what}. If that is ${subject(second)}, pass --columns ${role}=${second.name}.`,
    );
  }
}
