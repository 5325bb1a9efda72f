// An nginx `log_format`, as a template.
import { CACHING_HEADERS, type CachingHeader } from '../record.js';
import { UNIT_MS } from '../values.js';
import { DATE } from './patterns.js';
import { assignRoles, slotOf, type Template, type Vocabulary } from './template.js';
import { finished, splitFormat, withSpacedHeaders } from './variables.js';

const variables = (names: string): string[] => names.split(' ').map((name) => `$${name}`);
const snake = (header: string): string => header.replaceAll('-', '_');

const VOCABULARY: Vocabulary = {
  request: variables('request'),
  url: variables('request_uri uri document_uri'),
  query: variables('args query_string'),
  host: variables('host http_host server_name ssl_server_name'),
  range: variables('slice_range'),
  method: variables('request_method'),
  time: variables('msec time_iso8601 time_local'),
  elapsed: variables('request_time upstream_response_time upstream_header_time'),
  client: variables(
    'remote_addr proxy_protocol_addr http_x_real_ip http_cf_connecting_ip http_x_forwarded_for realip_remote_addr',
  ),
  user: variables('remote_user'),
  size: variables('body_bytes_sent bytes_sent'),
  status: variables('status'),
  result: variables('upstream_cache_status sent_http_x_cache_status sent_http_x_cache'),
  ...Object.fromEntries(
    CACHING_HEADERS.map((name) => [
      name,
      variables(`sent_http_${snake(name)} upstream_http_${snake(name)}`),
    ]),
  ),
};

const PATTERNS: Partial<Record<string, string>> = {
  $time_local: DATE,
  $time_iso8601: DATE,
  $msec: String.raw`\d{1,11}\.\d{3}`,
  $is_args: '\\??',
};

const STRING = String.raw`'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"`;
const STRINGS = new RegExp(String.raw`^(?:(?:${STRING}|#.*\n)\s*)+(?:;\s*(?:#.*)?)?$`);

/** In nginx.conf, a format is one or more strings, which are joined. */
function definitionIn(text: string): string {
  const directive = /^log_format\s+\S+\s+(?:escape=\w+\s+)?/.exec(text)?.[0] ?? '';
  const body = text.slice(directive.length);
  // Without the directive, "$request" "$host" is the format itself.
  const quoted = STRINGS.test(body) && (directive !== '' || /^'|;$/.test(body));
  if (!quoted) return (directive === '' ? body : body.replace(/;$/, '')).replaceAll('\\t', '\t');
  return [...body.matchAll(new RegExp(`${STRING}|#.*`, 'g'))]
    .map(([string]) => (string.startsWith('#') ? '' : string.slice(1, -1)))
    .join('')
    .replace(/\\(["'\\t])/g, (_, letter: string) => (letter === 't' ? '\t' : letter));
}

export function nginxTemplate(text: string): Template {
  const { start, slots } = splitFormat(definitionIn(text), /\$(?:\{(\w+)\}|(\w+))/g, (match) => {
    const name = `$${(match.at(1) ?? match[2]).toLowerCase()}`;
    return {
      name,
      pattern: PATTERNS[name],
      unitMs: name.endsWith('_time') ? UNIT_MS.s : undefined,
      spaced: /^\$(?:http_user_agent|http_cookie|uri|document_uri)$/.test(name),
    };
  });
  assignRoles(slots, VOCABULARY);
  // lancache stores slices, but logs only the range that the client asked for.
  if (slots.some(({ name }) => name === '$cacheidentifier') && !slotOf(slots, 'range')) {
    assignRoles(slots, { range: ['$http_range'] });
  }
  withSpacedHeaders(slots);
  const countsHeaders = slotOf(slots, 'size')?.name === '$bytes_sent';
  return finished(
    { start, slots, logging: { writer: 'nginx', timeIs: 'end', countsHeaders } },
    '$request, $request_uri or $uri',
    ['$uri', '$document_uri'],
  );
}

export const NGINX_COMBINED =
  '$remote_addr - $remote_user [$time_local] "$request" $status $body_bytes_sent "$http_referer" "$http_user_agent"';

/** nginx writes a Date of its own, which has no variable. */
const headerVariable = (name: CachingHeader): string =>
  `$${name === 'date' ? 'upstream' : 'sent'}_http_${snake(name)}`;

/** The line for nginx.conf whose log is read, headers and all, with no option. */
export const NGINX_LOG_FORMAT = `log_format coopcache '${[
  NGINX_COMBINED,
  'host="$host" msec=$msec request_time=$request_time cache=$upstream_cache_status',
  ...CACHING_HEADERS.map((name) => `${name}="${headerVariable(name)}"`),
].join(' ')}';`;
