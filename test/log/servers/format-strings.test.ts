import { expect, test } from 'vitest';
import { UsageError } from '../../../src/support/errors.js';
import { read, spelledOut, START, warningsOf } from '../logs.js';
import { AGENT, ASKED, combined, expected, hitsIn } from './requests.js';

test.each([
  [
    `log_format  main  escape=default '$remote_addr - $remote_user [$time_local] "$request" '  # first
       '$status $body_bytes_sent "$http_referer" '
       "\\"$http_user_agent\\" $host \${request_time}s";`,
    (r) => `${combined(r)} ${r.host} ${r.seconds}s`,
  ],
  [
    '$msec\\t$remote_addr:$remote_port\\t$scheme://$host$uri$is_args$args\\t$bytes_sent\\t$request_time',
    (r) =>
      [
        `${START + r.at}.000`,
        `${r.client}:40`,
        `https://${r.host}${r.path}`,
        r.size,
        r.seconds,
      ].join('\t'),
  ],
  [
    '$time_iso8601 $http_x_forwarded_for $request $upstream_response_time $body_bytes_sent $https $http_user_agent $host',
    (r) =>
      `${r.iso} ${r.client}, 10.9.0.1 ${r.request} ${r.hit ? '-' : `0.001, ${(r.seconds - 0.002).toFixed(3)} : 0.001`} ${r.size}  ${AGENT} ${r.host}`,
  ],
  [
    `log_format j escape=json '{"a":"$time_iso8601","b":"$remote_addr","c":"$host","d":"$request_uri",' '"e":$body_bytes_sent,"f":"$http_referer","g":$request_time}';`,
    (r) =>
      JSON.stringify({
        a: r.iso,
        b: r.client,
        c: r.host,
        d: r.path,
        e: r.size,
        f: 'x","g',
        g: r.ms / 1000,
      }),
  ],
  [
    String.raw`LogFormat "%v:%p %h %l %u %t \"%r\" %>s %O \"%{Referer}i\" \"%{User-Agent}i\" %D" vhost`,
    (r) => `${r.host}:443 ${combined(r)} ${r.ms * 1000}`,
  ],
  [
    '%{%d/%b/%Y %T}t.%{msec_frac}t %{%z}t %a %{Host}i %m %U%q %B %!200,304{Referer}i %{ms}T 100%%',
    (r) =>
      `03/Mar/2026 11:15:0${1 + r.at}.000 +0100 ${r.client} ${r.host} GET ${r.path} ${r.size} - ${r.ms} 100%`,
  ],
  [
    `varnishncsa -a -F '%{sec}t %h %{Host}i "%r" %s %b %{Varnish:time_firstbyte}x' -w log`,
    (r) => `${START + r.at} ${r.client} ${r.host} "${r.request}" 200 ${r.size} ${r.seconds}000`,
  ],
])('%s', async (logformat, line) => {
  const trace = await read(ASKED.map(line), { logformat, strict: true });
  expect(spelledOut(trace)).toEqual(expected());
  expect(trace.input.warnings).toEqual([]);
});

test.each([
  ['$request_uri $bytes_sent', { writer: 'nginx', timeIs: 'end', countsHeaders: true }],
  ['%U%q %b', { writer: null, timeIs: 'start', countsHeaders: false }],
  ["-F '%U%q %O'", { writer: 'varnish', timeIs: 'start', countsHeaders: true }],
])('%s says what its values mean', async (logformat, logging) => {
  expect((await read(['/a 5'], { logformat })).exchanges).toMatchObject(logging);
});

test.each([
  ['$remote_addr $status', /no \$request/],
  ['LogFormat "%h %b" short', /no %r or %U/],
  ['$request_uri $request_time$body_bytes_sent', /nothing marks the end of \$request_time/],
  ['%ci:%cp [%tr] %ft', /Squid, nginx, Apache and varnishncsa/],
])('%s is refused', async (logformat, message) => {
  const reading = read(['/a'], { logformat });
  await expect(reading).rejects.toThrow(message);
  await expect(reading).rejects.toThrow(UsageError);
});

test.each([
  ['$request_uri $body_bytes_sent', '/a 5 www.a.test', /after the format's last .*site's name/],
  ['$request_uri $my_cache', '/a HIT', /--columns "result=my_cache"/],
  ['$uri $body_bytes_sent', '/a 5', /leaves the query out/],
  ['%U%q %T', '/a 5', /whole seconds/],
  ['%ru %tr', '/a 0.650', /look like seconds/],
])('%s warns of what %s loses', async (logformat, line, warning) => {
  expect(warningsOf(await read([line], { logformat }))).toMatch(warning);
});

test('--columns gives a role to a variable of the user', async () => {
  const options = { logformat: '$request_uri $my_cache', columns: 'result=my_cache' };
  expect(hitsIn(await read(['/a MISS', '/a HIT'], options))).toBe(1);
});
