// What the user named, to the files to read.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { DataError, fileError, UsageError } from '../support/errors.js';
import { isTemporaryName } from '../support/files.js';

export const STANDARD_INPUT = '-';

export interface LogPath {
  path: string;
  /** Found in a folder, where files that are not logs may lie too. */
  inFolder: boolean;
}

/** A rotated file's set and its place in it: `access.log.2.gz` is older than `access.log.1`. */
export function rotation(path: string): { set: string; age: number } {
  const [, set, age = 0] = /^(.*?)(?:\.(\d{1,3}))?(?:\.(?:gz|zst|xz|bz2))?$/s.exec(path) ?? [];
  return { set, age: Number(age) };
}

function oldestFirst(paths: string[]): string[] {
  const byName = new Intl.Collator('en', { numeric: true });
  return paths.sort((first, second) => {
    const [a, b] = [rotation(first), rotation(second)];
    return byName.compare(a.set, b.set) || b.age - a.age || byName.compare(first, second);
  });
}

/** A link to a folder is not followed, since it may lead back to this one. */
function filesIn(folder: string, recursive: boolean): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.'))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return recursive ? filesIn(path, true) : [];
      return statSync(path, { throwIfNoEntry: false })?.isFile() ? [path] : [];
    });
}

async function expand(path: string, recursive: boolean): Promise<LogPath[]> {
  if (path === STANDARD_INPUT) return [{ path, inFolder: false }];
  if (/[*?[{]/.test(path) && statSync(path, { throwIfNoEntry: false }) === undefined) {
    const { glob } = await import('tinyglobby');
    const pattern = process.platform === 'win32' ? path.replaceAll('\\', '/') : path;
    const matches = await glob(pattern, { absolute: /^(?:\w:)?\//.test(pattern) });
    if (matches.length === 0) throw new DataError(`No file matches ${path}.`);
    return oldestFirst(matches).map((match) => ({ path: match, inFolder: false }));
  }
  if (!statSync(path).isDirectory()) return [{ path, inFolder: false }];
  const files = filesIn(path, recursive);
  if (files.length === 0 && filesIn(path, true).length === 0) {
    throw new DataError(`The folder ${path} holds no files.`);
  }
  return oldestFirst(files).map((file) => ({ path: file, inFolder: true }));
}

export interface Expanded {
  files: LogPath[];
  /** Temporary files that a folder or a glob led to, which hold only part of an output. */
  unfinished: string[];
  /** Folders whose files all lie in subfolders, which were not asked for. */
  nested: string[];
}

export async function expandPaths(paths: readonly string[], recursive = false): Promise<Expanded> {
  if (paths.length === 0) throw new UsageError('Name at least one log.');
  if (paths.indexOf(STANDARD_INPUT) !== paths.lastIndexOf(STANDARD_INPUT)) {
    throw new UsageError('Standard input (-) can be read only once.');
  }
  const expanded: Expanded = { files: [], unfinished: [], nested: [] };
  for (const path of paths) {
    try {
      const found = await expand(path, recursive);
      if (found.length === 0) expanded.nested.push(path);
      for (const file of found) {
        if (file.path !== path && isTemporaryName(file.path)) expanded.unfinished.push(file.path);
        else expanded.files.push(file);
      }
    } catch (error) {
      throw fileError(error, 'read', path);
    }
  }
  return expanded;
}
