// Small logs with known contents, and a trace spelled out for comparison.
import { nameAt } from '../../src/support/interner.js';
import { readTrace } from '../../src/trace/reading/read-trace.js';
import { clientName } from '../../src/trace/trace.js';
import { scratchFile } from '../helpers/files.js';

/** 2026-03-03T10:15:01Z */
export const START = 1772532901;

export function native({
  at = 0,
  time = (START + at).toFixed(3),
  elapsed = 10,
  client = '10.0.0.1',
  result = 'TCP_MISS',
  status = 200,
  size = 1000,
  method = 'GET',
  url = 'http://a.test/',
  user = '-',
  hierarchy = 'HIER_DIRECT/192.0.2.1',
  type = 'text/html',
} = {}) {
  const head = `${time} ${String(elapsed).padStart(6)} ${client} ${result}/${status}`;
  return `${head} ${size} ${method} ${url} ${user} ${hierarchy} ${type}`;
}

/** Every request has its object's size and time, so a trace of them spells out as this list. */
export const REQUESTS = [
  { at: 0, client: '10.0.0.1', url: 'http://a.test/', size: 1000, elapsed: 120 },
  { at: 1, client: '10.0.0.2', url: 'http://a.test/b.png', size: 23456, elapsed: 1500 },
  { at: 2, client: '10.0.0.1', url: 'http://b.test/c?d=1', size: 512, elapsed: 35 },
  { at: 3, client: '10.0.0.3', url: 'http://a.test/', size: 1000, elapsed: 120 },
  { at: 4, client: '10.0.0.2', url: 'http://a.test/', size: 1000, elapsed: 120 },
];
export const UNTIMED = REQUESTS.map((request) => ({ ...request, elapsed: 1 }));

export const common = ({ at, client, url, size }) =>
  `${client} - - [03/Mar/2026:11:15:0${1 + at} +0100] "GET ${url} HTTP/1.1" 200 ${size}`;
export const json = ({ at, ...rest }) => JSON.stringify({ ts: START + at, ...rest });

export const CSV_HEADER = 'time,client,url,size,elapsed';
export const csv = ({ at, client, url, size, elapsed }) =>
  [START + at, client, url, size, elapsed].join();

/** The same requests in each text format, and what reading them must give. */
export const SAMPLES = [
  { format: 'squid', lines: REQUESTS.map(native), expected: REQUESTS },
  { format: 'common', lines: REQUESTS.map(common), expected: UNTIMED },
  { format: 'jsonl', lines: REQUESTS.map(json), expected: REQUESTS },
  { format: 'csv', lines: [CSV_HEADER, ...REQUESTS.map(csv)], expected: REQUESTS },
  {
    format: 'webcachesim',
    lines: [`${START} 7 100`, `${START + 1} 8 2000`, `${START + 2} 7 100`],
    expected: [
      { at: 0, client: '', url: '7', size: 100, elapsed: 1 },
      { at: 1, client: '', url: '8', size: 2000, elapsed: 1 },
      { at: 2, client: '', url: '7', size: 100, elapsed: 1 },
    ],
  },
];

export const text = (lines) => lines.map((line) => `${line}\n`).join('');

let files = 0;
/** Writes lines, text or bytes to a file whose name says nothing of its format. */
export const logFile = (content) =>
  scratchFile(`input-${++files}`, Array.isArray(content) ? text(content) : content);

export const read = (content, options = {}) => readTrace(logFile(content), options);

/** URLs come as byte strings. */
export const spelledOut = (trace) =>
  Array.from(trace.object, (object, i) => ({
    at: (trace.timeMs[i] - 1000 * START) / 1000,
    client: clientName(trace, trace.client[i]),
    url: nameAt(trace.urls, trace.url[object]),
    size: trace.sizeBytes[object],
    elapsed: trace.originTimeMs[object],
  }));

export const requestsIn = async (content, options = {}) => spelledOut(await read(content, options));
export const column = (trace, key) => spelledOut(trace).map((request) => request[key]);
export const warningsOf = (trace) => trace.input.warnings.join('\n');
