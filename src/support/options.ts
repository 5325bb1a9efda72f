// An option is declared once, under its name in camel case. The command line, the library's checks
// and sweep files are all made from tables of these declarations.
import { splitCamelCase } from './text.js';

export interface OptionSpec {
  help: string;
  /** What `--help` calls its value. An option without one is a flag: true or false. */
  value?: string;
  /** The default, as a user would write it. */
  default?: string;
  /** The default in words, where it is not one value. */
  otherwise?: string;
  /** Commas separate several values, and giving the option twice lists both. */
  list?: boolean;
  /** The heading that it stands under in `--help`. */
  heading?: string;
  /** The name of an option that cannot go with it. */
  conflicts?: string;
}

export type OptionTable<Name extends PropertyKey = string> = Record<Name, OptionSpec>;

export const flagOf = (name: string): string => `--${splitCamelCase(name, '-')}`;

/** Puts options under one heading in `--help`. */
export function under<const T extends OptionTable>(heading: string, table: T): T {
  const entries = Object.entries(table).map(([name, spec]) => [name, { heading, ...spec }]);
  return Object.fromEntries(entries) as T;
}
