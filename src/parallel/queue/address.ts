// A Redis URL, taken apart once so that no later message can repeat its password.
import { isIP } from 'node:net';
import type { RedisOptions } from 'ioredis';
import { UsageError } from '../../support/errors.js';

export interface Address {
  /** Safe to print. */
  label: string;
  options: Pick<RedisOptions, 'host' | 'port' | 'db' | 'username' | 'password' | 'tls'>;
}

const DEFAULT_PORT = 6379;

/** The text is never quoted: in a malformed URL, any part may be the password. */
function malformed(problem: string): UsageError {
  return new UsageError(
    `--redis: ${problem}. Write redis://[[user]:password@]host[:port][/database], or rediss:// ` +
      'for TLS, and percent-encode any of / ? # % in the password.',
  );
}

function decode(part: string): string | undefined {
  try {
    return decodeURIComponent(part) || undefined;
  } catch {
    throw malformed('the user or password has a stray %');
  }
}

export function parseAddress(text: string): Address {
  if (!URL.canParse(text)) throw malformed('this is not a URL');
  const { protocol, hostname, port, pathname, search, hash, username, password } = new URL(text);
  if (protocol !== 'redis:' && protocol !== 'rediss:') throw malformed('this is not a Redis URL');
  if (hostname === '') throw malformed('the URL has no host');
  if (!/^(\/\d{0,9})?$/.test(pathname + search + hash)) {
    throw malformed("only a database's number may follow the host");
  }
  const host = hostname.replace(/^\[(.*)\]$/, '$1');
  const db = Number(pathname.slice(1));
  return {
    label: `${protocol}//${hostname}:${port || DEFAULT_PORT}${db > 0 ? `/${db}` : ''}`,
    options: {
      host,
      port: Number(port || DEFAULT_PORT),
      db,
      username: decode(username),
      // A command line is visible to a machine's other users, and the environment is not.
      password: decode(password) ?? (process.env.COOPCACHE_REDIS_PASSWORD || undefined),
      ...(protocol === 'rediss:' && { tls: isIP(host) ? {} : { servername: host } }),
    },
  };
}
