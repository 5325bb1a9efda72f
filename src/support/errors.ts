import { closest, distance } from 'fastest-levenshtein';
import { quote } from './text.js';

/** A failure that the user can mend. Its message names the cause and, where known, the way out. */
export abstract class UserError extends Error {
  abstract readonly exitStatus: number;
}

/** The input is bad, or the work could not be done. */
export class DataError extends UserError {
  override readonly name = 'DataError';
  readonly exitStatus = 1;
}

/** An option is wrong, whatever the input. */
export class UsageError extends UserError {
  override readonly name = 'UsageError';
  readonly exitStatus = 2;
}

/** A sentence, after a space, if one of the names is close. */
export function suggestion(name: string, known: readonly string[]): string {
  const lower = known.map((each) => each.toLowerCase());
  const nearest = closest(name.toLowerCase(), lower);
  return distance(name.toLowerCase(), nearest) <= 2
    ? ` Did you mean ${known[lower.indexOf(nearest)]}?`
    : '';
}

export function unknownName(kind: string, name: string, known: readonly string[]): UsageError {
  if (known.length === 0) return new UsageError(`Unknown ${kind} ${quote(name)}: there are none.`);
  return new UsageError(
    `Unknown ${kind} ${quote(name)}.${suggestion(name, known)} Choose from ${known.join(', ')}.`,
  );
}

export function oneOf<T extends string>(kind: string, name: string, known: readonly T[]): T {
  const found = known.find((candidate) => candidate === name);
  if (found === undefined) throw unknownName(kind, name, known);
  return found;
}

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const FILE_PROBLEMS: Partial<Record<string, string>> = {
  EACCES: 'permission denied',
  EISDIR: 'it is a folder',
  ENOENT: 'no such file or folder',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'part of the path is not a folder',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
};

/** Words a system call's failure for the user. Any other error comes back as it is. */
export function fileError(error: unknown, verb: 'read' | 'write', path: string): unknown {
  if (!(error instanceof Error && 'syscall' in error)) return error;
  const problem = FILE_PROBLEMS[errorCode(error) ?? ''] ?? error.message;
  return new DataError(`Cannot ${verb} ${path}: ${problem}.`, { cause: error });
}
