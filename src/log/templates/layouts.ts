// The lines that known products write by default. To add a product, add its format here.
import type { Format } from '../format.js';
import { looksLikeHosts } from '../looks.js';
import type { Logging, LogRecord } from '../record.js';
import { parseColumns } from '../tables/columns.js';
import { UNIT_MS } from '../values.js';
import { apacheTemplate, VARNISHNCSA_FORMAT } from './apache.js';
import { checkedParser } from './choices.js';
import { NGINX_COMBINED, NGINX_LOG_FORMAT, nginxTemplate } from './nginx.js';
import { firstOf, valuesIn } from './parser.js';
import { DATE } from './patterns.js';
import type { Role, Slot, Template } from './template.js';
import { giveRole, splitFormat } from './variables.js';

/**
 * A field is `<name>`, `<name role>` or `<name elapsed unit>`, and `#` stands for a whole number that
 * is not read.
 */
function written(format: string, logging: Partial<Logging> = {}): Template {
  const field = /<([\w-]+)(?: (\w+))?(?: (\w+))?>|#/g;
  const { start, slots } = splitFormat(format, field, ([text, name, role, unit]) => {
    if (text === '#') return { name: 'number', pattern: String.raw`[+-]?\d{1,20}|-` };
    const slot: Slot = { name, unitMs: UNIT_MS[unit as keyof typeof UNIT_MS], follows: '' };
    if (role !== undefined) giveRole(slot, role as Role);
    return role === 'time' ? { ...slot, pattern: DATE } : slot;
  });
  return { start, slots, logging };
}

/** HAProxy names its cache where it would name a server, and logs HTTP/2's URLs with their scheme. */
function adjustHaproxy(record: LogRecord): void {
  record.result = record.result === '<CACHE>' ? 'HIT' : 'MISS';
  record.url = record.url.replace(/^https?:\/\//, '');
}

const MOST_CAPTURES = 6;

/** The captured headers of the request and of the reply stand in braces, if there are any. */
function haproxy(): Template[] {
  const captures = Array.from({ length: MOST_CAPTURES }, (_, i) => `<capture${i + 1}>`);
  const blocks = captures.map((_, i) => `{${captures.slice(0, i + 1).join('|')}} `).reverse();
  return ['', ...blocks.map((block) => `${block}{<reply_captures>} `), ...blocks].map((block) => ({
    ...written(
      '<client_ip client>:# [<request_date time>] <frontend> <backend>/<server result> ' +
        '#/#/#/#/<Ta elapsed ms> <status_code status> <bytes_read size> <request_cookie> ' +
        `<response_cookie> <termination_state> #/#/#/#/# #/# ${block}"<http_request request>"`,
      { countsHeaders: true },
    ),
    open: true,
    adjust: adjustHaproxy,
  }));
}

const ENVOY_START = '[<start_time time>] "<request request>" <response_code status> <flags>';
const envoyEnd = (forwardedRole: string): string =>
  `# <bytes_sent size> <duration elapsed ms> # "<x_forwarded_for${forwardedRole}>" "<user_agent>" ` +
  '"<request_id>" "<authority host>" "<upstream_host>"';
const PROXY_MANAGER =
  '$status - $request_method $scheme $host "$request_uri" [Client $remote_addr] [Length $body_bytes_sent] [Gzip $gzip_ratio]';
const opened = (template: Template): Template => ({ ...template, open: true });

const LAYOUTS: Record<string, () => Template[]> = {
  'nginx-headers': () => [nginxTemplate(NGINX_LOG_FORMAT)],
  'varnish-headers': () => [apacheTemplate(VARNISHNCSA_FORMAT)],
  'ingress-nginx': () => [
    nginxTemplate(
      `${NGINX_COMBINED} $request_length $request_time [$proxy_upstream_name] ` +
        '[$proxy_alternative_upstream_name] $upstream_addr $upstream_response_length ' +
        '$upstream_response_time $upstream_status $req_id',
    ),
  ],
  lancache: () => [
    nginxTemplate(
      '[$cacheidentifier] $remote_addr / $http_x_forwarded_for - $remote_user [$time_local] ' +
        '"$request" $status $body_bytes_sent "$http_referer" "$http_user_agent" ' +
        '"$upstream_cache_status" "$host" "$http_range"',
    ),
  ],
  'nginx-proxy-manager': () =>
    [
      `[$time_local] $upstream_cache_status $upstream_status ${PROXY_MANAGER} [Sent-to $server] "$http_user_agent" "$http_referer"`,
      `[$time_local] ${PROXY_MANAGER} "$http_user_agent" "$http_referer"`,
    ].map((format) => opened(nginxTemplate(format))),
  traefik: () => [
    written(
      '<ClientHost client> - <ClientUsername user> [<StartUTC time>] "<request request>" ' +
        '<OriginStatus status> <OriginContentSize size> "<referer>" "<user_agent>" # ' +
        '"<RouterName>" "<backend_url>" <Duration elapsed ms>ms',
    ),
  ],
  haproxy,
  envoy: () =>
    [
      `${ENVOY_START} <details> <termination> "<failure>" ${envoyEnd('')} <upstream_cluster> ` +
        '<upstream_local_address> <downstream_local_address> <downstream_remote_address client>',
      `${ENVOY_START} ${envoyEnd(' client')}`,
    ].map((format) => opened(written(format))),
  'aws-alb': () => [
    opened(
      written(
        '<type> <time time> <elb> <client client>:# <target> <request_processing_time elapsed s> ' +
          '<target_processing_time elapsed s> <response_processing_time elapsed s> ' +
          '<elb_status_code status> # # <sent_bytes size> "<request request>"',
        { timeIs: 'end', countsHeaders: true },
      ),
    ),
  ],
  'aws-s3': () => [
    opened(
      written(
        '<owner> <bucket host> [<time time>] <remote_ip client> <requester user> <request_id> ' +
          '<operation> <key> "<request_uri request>" <http_status status> <error_code> ' +
          '<bytes_sent size> # <total_time elapsed ms> #',
      ),
    ),
  ],
};

/** Only its values show which captured header is `Host`. */
function withCapturedHost(template: Template, sample: string[]): Template {
  const { values } = valuesIn(template, sample);
  const at = template.slots.findIndex(
    ({ name }, i) => name.startsWith('capture') && looksLikeHosts(values[i]),
  );
  const slots = template.slots.map((slot, i): Slot =>
    i === at ? { ...slot, role: 'host' } : slot,
  );
  return { ...template, slots };
}

/** Plain combined lines may lie among these, and inference reads such a mixture. */
const EXTEND_COMBINED = ['nginx-headers', 'varnish-headers', 'ingress-nginx', 'traefik'];

export const KNOWN_LAYOUTS: Format[] = Object.entries(LAYOUTS).map(([name, templates]) => ({
  name,
  aliases: [],
  distinctive: !EXTEND_COMBINED.includes(name),
  open(sample, { columns }) {
    const lines = sample.filter((line) => line.includes('"') && !line.startsWith('{'));
    if (lines.length === 0) return undefined;
    const all = templates();
    const fitting = all.filter((template) => valuesIn(template, lines).rests.length > 0);
    if (fitting.length === 0) return undefined;
    // A form that the sample lacks may come later.
    const others = columns === undefined ? all.filter((each) => !fitting.includes(each)) : [];
    return firstOf(
      [...fitting, ...others].map((template) =>
        checkedParser(withCapturedHost(template, lines), lines, parseColumns(columns)),
      ),
    );
  },
}));
