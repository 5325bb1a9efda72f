// The Squid that this machine has.
import { execFileSync } from 'node:child_process';
import { findProgram } from '../validate/installed.js';

export const NO_SQUID = 'Squid is not on PATH or in /usr/sbin (on Debian: apt-get install squid)';

export const findSquid = () => findProgram('squid');

const output = (program, ...args) => execFileSync(program, args, { encoding: 'utf8' });

export function versionOf(program) {
  return /Version (\S+)/.exec(output(program, '-v'))?.[1] ?? 'of unknown version';
}

/** The user and group ids that Squid takes when root starts it. */
export function ownerOf(program) {
  const user = /--with-default-user=([\w-]+)/.exec(output(program, '-v'))?.[1] ?? 'nobody';
  return ['-u', '-g'].map((flag) => Number(output('id', flag, user)));
}
