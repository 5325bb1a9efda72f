import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The path of a program, if this machine has it. An ordinary user's PATH lacks /usr/sbin. */
export function findProgram(name) {
  return [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
    .filter((folder) => folder !== '')
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
}

export function requireProgram(name, debianPackage) {
  const path = findProgram(name);
  if (path !== undefined) return path;
  throw new Error(
    `${name} is not on PATH or in /usr/sbin (on Debian: apt-get install ${debianPackage}).`,
  );
}
