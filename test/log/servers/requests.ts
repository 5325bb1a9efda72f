// Requests to two sites, and each server's line for one of them.
import { START } from '../logs.js';

const OBJECTS = [
  { host: 'www.a.test', path: '/', size: 10_000, elapsed: 120 },
  { host: 'cdn.a.test', path: '/', size: 23_456, elapsed: 1500 },
  { host: 'www.a.test', path: '/c?d=1', size: 5120, elapsed: 35 },
];
const CLIENTS = ['10.0.0.1', '2001:db8::7', '10.0.0.3', '10.0.0.4'];

/** Each object misses once, and then hits twice. */
export const ASKED = Array.from({ length: 9 }, (_, at) => {
  const [object, hit] = [OBJECTS[at % 3], at >= 3];
  const ms = hit ? at - 2 : object.elapsed;
  return {
    ...object,
    ...{ at, hit, ms },
    client: CLIENTS[at % 4],
    seconds: (ms / 1000).toFixed(3),
    tag: hit ? 'HIT' : 'MISS',
    date: `03/Mar/2026:11:15:0${1 + at} +0100`,
    iso: new Date(1000 * (START + at)).toISOString(),
    request: `GET ${object.path} HTTP/1.1`,
  };
});

export const AGENT = 'Mozilla/5.0 (X11; Linux x86_64; rv:1.0) Gecko, like';
export const combined = (r) =>
  `${r.client} - - [${r.date}] "${r.request}" 200 ${r.size} "-" "${AGENT}"`;

/** What `spelledOut` must give. */
export const expected = () =>
  ASKED.map((r) => ({
    at: r.at,
    client: r.client,
    url: r.host + r.path,
    size: r.size,
    elapsed: r.elapsed,
  }));

export const hitsIn = (trace) => trace.input.files[0].logged.local;
