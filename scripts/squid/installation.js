// The Squid that this machine has.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const NO_SQUID = 'Squid is not on PATH or in /usr/sbin (on Debian: apt-get install squid)';

/** An ordinary user's PATH lacks /usr/sbin. */
export function findSquid() {
  return [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
    .filter((folder) => folder !== '')
    .map((folder) => join(folder, 'squid'))
    .find((path) => existsSync(path));
}

const output = (program, ...args) => execFileSync(program, args, { encoding: 'utf8' });

export function versionOf(program) {
  return /Version (\S+)/.exec(output(program, '-v'))?.[1] ?? 'of unknown version';
}

/** The user and group ids that Squid takes when root starts it. */
export function ownerOf(program) {
  const user = /--with-default-user=([\w-]+)/.exec(output(program, '-v'))?.[1] ?? 'nobody';
  return ['-u', '-g'].map((flag) => Number(output('id', flag, user)));
}
