// The policies or rules that users can name: the built-in ones, and those that they have added.
import { createHash, randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import { DataError, errorMessage, unknownName, UsageError, UserError } from './errors.js';
import { quote } from './text.js';

/** What tells the versions of a user's code apart. Built-in code has coopcache's version. */
export interface Revision {
  sha256: string;
  /** A sweep reuses only the runs that have the same. */
  reuseKey: string;
  /** The plugin that it came from. Other threads can load only what has one. */
  path?: string;
}

export function sha256Of(source: string | Uint8Array): string {
  return createHash('sha256').update(source).digest('hex');
}

/** The values that a function closes over do not show, so no run from an earlier process stands for it. */
export function revisionOfFunction({ start }: { start: unknown }): Revision {
  return { sha256: sha256Of(String(start)), reuseKey: randomUUID() };
}

export class Registry<T extends { name: string }> {
  private readonly added = new Map<string, { item: T; revision: Revision }>();

  constructor(
    readonly kind: string,
    private readonly builtIn: readonly T[],
  ) {}

  all(): T[] {
    return [...this.builtIn, ...Array.from(this.added.values(), ({ item }) => item)];
  }

  names(): string[] {
    return this.all().map(({ name }) => name);
  }

  isBuiltIn(name: string): boolean {
    return this.builtIn.some((item) => item.name === name);
  }

  named(name: string): T {
    const item = this.builtIn.find((known) => known.name === name) ?? this.added.get(name)?.item;
    if (item === undefined) throw unknownName(this.kind, name, this.names());
    return item;
  }

  revisionOf(name: string): Revision | undefined {
    return this.added.get(name)?.revision;
  }

  add(item: T, revision: Revision): void {
    const { name } = item;
    const kind = `${/^[aeiou]/.test(this.kind) ? 'an' : 'a'} ${this.kind}`;
    if (!/^[a-z][a-z\d-]*$/.test(name)) {
      throw new UsageError(
        `${quote(name)} cannot name ${kind}: use lower-case letters, digits and hyphens.`,
      );
    }
    if (this.names().includes(name))
      throw new UsageError(`There is already ${kind} named ${name}.`);
    this.added.set(name, { item, revision });
  }
}

const PACKAGE = new URL('..', import.meta.url).href;

/** Words a failure of a user's code, with its line where there is one. `what` is like `policy mine`. */
export function failureOf(what: string, when: string, error: unknown): unknown {
  if (error instanceof UserError) return error;
  const frames = error instanceof Error ? error.stack?.match(/file:.*:\d+(?=:\d+\)?$)/gm) : [];
  const own = frames?.find((frame) => !frame.startsWith(PACKAGE));
  const place = own === undefined ? '' : ` (${basename(own)})`;
  return new DataError(`The ${what} failed ${when}${place}: ${errorMessage(error)}.`, {
    cause: error,
  });
}
