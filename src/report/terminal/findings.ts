// What a log tells of its traffic's cacheability, for `inspect`.
import type { Findings } from '../../proxy/learn/findings.js';
import { formatCount, formatPercent, plural } from '../../support/text.js';
import { renderFacts } from './table.js';
import { wrap } from './wrap.js';

const EVIDENCE = {
  headers: 'its caching headers and result tags',
  tags: 'its result tags',
  none: 'its statuses and sizes alone',
};

const LIFETIMES = {
  alwaysRevalidated: 'always revalidated',
  underMinute: 'under a minute',
  underHour: 'under an hour',
  underDay: 'under a day',
  longerOrNever: 'longer or never seen to expire',
};

export const NOTHING_LEARNT =
  'For --proxy, ingest the log again: a trace file of version 1 keeps no statuses or result tags.';

function parts<Key extends string>(
  amounts: Record<Key, number>,
  words: Record<Key, string>,
  format: (amount: number) => string,
): string {
  const keys = (Object.keys(words) as Key[]).filter((key) => amounts[key] > 0);
  return keys.map((key) => `${format(amounts[key])} ${words[key]}`).join(', ') || 'none';
}

/** `logformat` is the line that would make the proxy log what is missing. */
export function renderFindings(findings: Findings, proxy: string, logformat: string): string {
  const { evidence, uncacheable, lifetimes, requests, headers } = findings;
  const ofRequests = (count: number): string => formatPercent(count, requests.all);
  const known: [string, string][] = [
    [
      'Uncacheable',
      `${formatPercent(uncacheable.requests)} of requests, for ${formatPercent(uncacheable.objects)} of objects`,
    ],
    ['Fresh for', `${parts(lifetimes.requests, LIFETIMES, formatPercent)} (shares of requests)`],
    [
      'Lifetimes',
      parts(
        lifetimes.objects,
        {
          fromHeaders: 'from headers',
          bounded: 'bounded by hits and revalidations',
          drawn: 'estimated from other objects',
          assumed: 'unknown',
        },
        formatCount,
      ),
    ],
  ];
  const facts = renderFacts([
    ...(evidence === 'none'
      ? [['Cacheability', 'unknown, so a replay gives an upper bound'] as const]
      : known),
    [
      'Partial replies',
      `${ofRequests(requests.notModified)} are 304s, ${ofRequests(requests.ranges)} ranges and ${ofRequests(requests.aborted)} cut short`,
    ],
    ['Changes', `${plural(requests.changed, 'request')} found a new version`],
    ...(headers.logged.length > 0 ? [['Headers logged', headers.logged.join(', ')] as const] : []),
  ]);
  const sharper =
    headers.wanted.length === 0
      ? ''
      : `\n\n${wrap(`Caching headers in the log give a sharper prediction. If you run ${proxy}, these lines log them:`)}\n${logformat}`;
  return `For --proxy ${proxy}, learnt from ${EVIDENCE[evidence]}\n${facts}${sharper}`;
}
