// What the declaration of a setting holds. CONTRIBUTING.md shows how to add one.
import type { ListOption } from '../../support/lists.js';
import type { OptionSpec } from '../../support/options.js';

/** A sweep takes the settings of `replay` and `table4`. */
export type Command = 'replay' | 'advise' | 'table4' | 'curve';

/** What a result holds of a setting: the parsed value if it is one of these, and else its text. */
export type Recorded = string | number | boolean;

export interface Setting extends OptionSpec {
  /** The commands that take it. Each may have a default or a help text of its own. */
  commands: Partial<Record<Command, Partial<OptionSpec>>>;
  /** A list's values. Without this, commas separate them and ranges are written out. */
  split?(flag: string, list: ListOption): string[];
  parse(flag: string, text: string): unknown;
  /** The file that a value may name. */
  file?(text: string): string;
  /** Present if results and the database hold the setting. */
  record?: Recording;
}

export interface Context {
  proxy?: string;
  storage?: string;
}

export interface Recording {
  /** Its key in a result, if that is not its name. */
  field?: string;
  /** Its column in the table `runs`, if that is not its key in snake case. */
  column?: string;
  /**
   * `group` settings lay caches over a trace, and `variant` settings say how those caches behave.
   * `cost` settings only price the outcomes.
   */
  part: 'group' | 'variant' | 'cost';
  /** Runs are compared only if their `setup` settings are equal. A `run` setting tells them apart. */
  identity: 'setup' | 'run';
  /**
   * Results and identities leave it out where it was not given. Every setting that is added after a
   * release must be so, or earlier runs would no longer pair with new ones.
   */
  optional?: true;
  /** Its default, where that depends on the proxy or the storage. */
  defaultIn?(run: Context): Recorded | undefined;
  /** For a setting that only some runs have: which, and the option that makes such a run. */
  only?: { in(run: Context): boolean; needs: string };
  /** The same for every way to write one value, such as 1MB and 1024KB. */
  canonical?(value: Recorded): Recorded;
  /** The options that give the value again, if they are not just the setting and the value. */
  options?(value: Recorded): [name: string, text: string][];
  /** Its column's heading and cells, in a table of runs that differ in it. */
  label?: string;
  cell?(value: Recorded): string;
  /** Its part in the description of a set-up, where it does not have its default. */
  clause?(value: Recorded): string;
}

/** One parsed value, and how the user wrote it. */
export interface Written<T> {
  text: string;
  value: T;
}
