// The labels that people put before the fields of a line, as in `rt=0.120`.
import { CACHING_HEADERS } from '../record.js';
import { simplify, usualRank } from '../tables/columns.js';
import type { Role } from '../templates/template.js';

/** Best first. The usual names of columns count too, after these. */
const LABELS: Partial<Record<Role, string>> = {
  host: 'host httphost h sn server site',
  elapsed: 'rt reqtime requesttime took time t d urt ut upstreamtime upstreamresponsetime ttfb',
  result: 'cs ucs cache cachestatus upstreamcachestatus handling hitmiss xcache',
  client: 'remote addr realip',
  size: 'bodybytessent sent len bs',
  status: 'st',
  time: 'msec',
  ...Object.fromEntries(
    CACHING_HEADERS.map(simplify).map((name, i) => [
      CACHING_HEADERS[i],
      `${name} senthttp${name} upstreamhttp${name}${name === 'cachecontrol' ? ' cc' : ''}`,
    ]),
  ),
};
const COLUMN_ROLES = ['host', 'elapsed', 'result', 'client', 'user', 'size', 'status'] as const;

/** How good a label is for a role. The best is 0, and one that does not name the role has none. */
export function labelRank(role: Role, label: string): number | undefined {
  const name = simplify(label);
  const own = LABELS[role]?.split(' ') ?? [];
  if (own.includes(name)) return own.indexOf(name);
  const field = COLUMN_ROLES.find((each) => each === role);
  // A table may call its clients hosts, but in a line that is the site.
  const rank = field && !(field === 'client' && /^host/.test(name)) ? usualRank(field, name) : -1;
  return rank < 0 ? undefined : own.length + rank;
}

export function isKnownLabel(label: string): boolean {
  // localhost:80 and server:8080 are addresses.
  if (label.includes('.') || /^(?:server|localhost|.)$/i.test(label)) return false;
  const roles = [...COLUMN_ROLES, ...CACHING_HEADERS];
  return roles.some((role) => labelRank(role, label) !== undefined);
}
