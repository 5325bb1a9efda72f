// What every format string, known layout and inferred layout becomes: fixed text, and between it
// fields that each have a role and a unit.
import { CACHING_HEADERS, type CachingHeader, type Logging, type LogRecord } from '../record.js';

export type Role =
  /** The method, the URL and the version. */
  | 'request'
  | 'url'
  | 'query'
  | 'host'
  | 'range'
  | 'method'
  | 'time'
  /** The part of the time that is less than a second. */
  | 'fraction'
  | 'elapsed'
  | 'client'
  | 'user'
  | 'size'
  | 'status'
  | 'result'
  | 'hierarchy'
  /** A reply's whole header. */
  | 'headers'
  | CachingHeader;

export const isHeader = (role: Role | undefined): role is CachingHeader | 'headers' =>
  role === 'headers' || CACHING_HEADERS.some((name) => name === role);

export interface Slot {
  /** What messages and `--columns` call it. */
  name: string;
  /** A slot without one is passed over. Several elapsed times are added up. */
  role?: Role;
  /** Milliseconds in the unit of an elapsed time or a fraction. */
  unitMs?: number;
  /** What it may hold, where its role and the text that follows do not say. */
  pattern?: string;
  /** It may hold spaces, even without quotes. */
  spaced?: boolean;
  /** Spaces may fill it up to a width. */
  padded?: boolean;
  /** It was blank throughout the sample, so a later value must not be dropped in silence. */
  watched?: boolean;
  decode?: (text: string) => string;
  /** The text between this slot and the next. */
  follows: string;
}

export interface Template {
  /** The text before the first slot. */
  start: string;
  slots: Slot[];
  logging: Partial<Logging>;
  warnings?: string[];
  /** A line may have further fields. */
  open?: boolean;
  /** A field may be empty, which leaves two blanks side by side. */
  emptyFields?: boolean;
  /** What only this writer's records need. */
  adjust?: (record: LogRecord) => void;
  /** `adjust` changes nothing unless the URL or the user has a space. */
  adjustsOnlySpaces?: boolean;
}

/** The names that give each role, best first. */
export type Vocabulary = Partial<Record<Role, readonly string[]>>;

/** Gives each role to the slot with the best name for it. */
export function assignRoles(slots: Slot[], vocabulary: Vocabulary): void {
  for (const [role, names] of Object.entries(vocabulary) as [Role, string[]][]) {
    const [slot] = names.flatMap((name) => slots.filter((other) => other.name === name));
    if (slot !== undefined) slot.role = role;
  }
}

export function slotOf(slots: readonly Slot[], role: Role): Slot | undefined {
  return slots.find((slot) => slot.role === role);
}
