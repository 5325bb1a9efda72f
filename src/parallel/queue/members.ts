// The workers and coordinators on a Redis, of any version. Entries expire by Redis's clock, so the
// machines' clocks need not agree.
import { randomBytes } from 'node:crypto';
import type { Redis } from 'ioredis';
import { distinct } from '../../support/collections.js';
import { VERSION } from '../../support/version.js';
import { MEMBERS } from './keys.js';

type Role = 'worker' | 'coordinator';

export interface Member {
  id: string;
  role: Role;
  version: string;
  threads: number;
}

export function newMember(role: Role, threads = 0): Member {
  return { id: randomBytes(8).toString('hex'), role, version: VERSION, threads };
}

/** A set for each role, so that a thousand workers do not each read a thousand entries. */
const keyOf = (role: Role): string => `${MEMBERS}:${role}s`;
const entryOf = ({ id, version, threads }: Member): string => `${id} ${version} ${threads}`;

const REGISTER = `
  local time = redis.call('TIME')
  local now, ms = time[1] * 1000 + math.floor(time[2] / 1000), tonumber(ARGV[2])
  redis.call('ZREMRANGEBYSCORE', KEYS[1], 0, now)
  redis.call('ZADD', KEYS[1], now + ms, ARGV[1])
  if redis.call('PTTL', KEYS[1]) < ms then redis.call('PEXPIRE', KEYS[1], ms) end
  return redis.call('ZRANGEBYSCORE', KEYS[2], now, '+inf')`;

/** Lists a member for the next `ms`, and returns those in the other role. */
export async function register(redis: Redis, member: Member, ms: number): Promise<Member[]> {
  const role = member.role === 'worker' ? 'coordinator' : 'worker';
  const keys = [keyOf(member.role), keyOf(role)];
  const entries = (await redis.eval(REGISTER, 2, ...keys, entryOf(member), ms)) as string[];
  return entries.map((entry) => {
    const [id, version, threads] = entry.split(' ');
    return { id, role, version, threads: Number(threads) || 0 };
  });
}

export async function unregister(redis: Redis, member: Member): Promise<void> {
  await redis.zrem(keyOf(member.role), entryOf(member));
}

export function otherVersions(members: readonly Member[]): string[] {
  return distinct(members.map(({ version }) => version)).filter((each) => each !== VERSION);
}
