import { describe, expect, test } from 'vitest';
import { readTrace } from '../../src/trace/reading/read-trace.js';
import {
  column,
  csv,
  CSV_HEADER,
  logFile,
  read,
  REQUESTS,
  requestsIn,
  spelledOut,
  START,
  warningsOf,
} from './logs.js';

const table = (header, row) => [header, ...REQUESTS.map(row)];
const withTime = (write) =>
  table(CSV_HEADER, (r) => [`"${write(1 + r.at)}"`, r.client, r.url, r.size, r.elapsed].join());
const PLAIN = table(CSV_HEADER, csv);
const replaced = (pattern, by) => PLAIN.map((line) => line.replaceAll(pattern, by));
const inLocale = (locale, delimiter) =>
  table(CSV_HEADER.replaceAll(',', delimiter), ({ at, client, url, size, elapsed }) =>
    [START + at, client, url, ...[size, elapsed].map((n) => `"${n.toLocaleString(locale)}"`)].join(
      delimiter,
    ),
  );

test.each([
  ['semicolons', replaced(',', ';')],
  ['tabs', replaced(',', '\t')],
  ['spaces', replaced(',', ' ')],
  ['a row of totals', [...PLAIN, 'Total,,,26968,1895']],
  ['ports after its clients', replaced(/10\.0\.0\.\d/g, '$&:50123')],
  ['bars', replaced(',', '|')],
  ['blanks after commas', replaced(',', ', ')],
  ['every cell quoted', replaced(/[^,]+/g, '"$&"')],
  ["Excel's sep= line", ['sep=;', ...replaced(',', ';')]],
  ['empty rows and columns', [',,,,,,', ...replaced(/$/g, ',,'), ',,,,,,']],
  ['a title row', ['Proxy report,,,,', ',,,,', ...PLAIN]],
  ['a commented header', [`# ${CSV_HEADER}`, ...PLAIN.slice(1)]],
  ['an unnamed index column', table(`,${CSV_HEADER}`, (r) => `${r.at},${csv(r)}`)],
  ['a heading that starts with a digit', table(`${CSV_HEADER},1st byte`, (r) => `${csv(r)},3`)],
  ['a cell that spans lines', table(`${CSV_HEADER},note`, (r) => `${csv(r)},"a\nb ""c"", d"`)],
  ['English thousands', inLocale('en', ',')],
  ['German thousands', inLocale('de', ';')],
  [
    'German thousands beside decimal points',
    inLocale('de', ';')
      .map((line) => line.replace(/^\d+/, '$&.000'))
      .map((line) => line.replace('1.500', '1500')),
  ],
  ['French thousands', inLocale('fr', ';')],
  ['Swiss thousands', inLocale('de-CH', ';')],
  [
    'other names, case and order, and decimal commas',
    table('Bytes;URL;Response Time (s);Client IP;TIMESTAMP', (r) =>
      [
        r.size,
        r.url,
        String(r.elapsed / 1000).replace('.', ','),
        r.client,
        `${START + r.at},000`,
      ].join(';'),
    ),
  ],
  [
    'a date column and a time column',
    table('date,time,ip,uri,bytes,time-taken', (r) =>
      ['2026-03-03', `10:15:0${1 + r.at}`, r.client, r.url, r.size, r.elapsed].join(),
    ),
  ],
  ['ISO times', withTime((s) => `2026-03-03T10:15:0${s}Z`)],
  ['ISO times with a zone', withTime((s) => `2026-03-03 15:45:0${s}.000+05:30`)],
  ['compact times', withTime((s) => `2026030310150${s}`)],
  ['basic ISO times', withTime((s) => `20260303T10150${s}Z`)],
  ['German dates', withTime((s) => `03.03.2026 10:15:0${s}`)],
  ['American dates', withTime((s) => `3/3/26 10:15:0${s} AM`)],
  ['HTTP dates', withTime((s) => `Tue, 03 Mar 2026 10:15:0${s} GMT`)],
  ['microseconds since 1970', withTime((s) => `${START - 1 + s}000000`)],
])('a table with %s', async (_, lines) => {
  const trace = await read(lines, { strict: true });
  expect(spelledOut(trace)).toEqual(REQUESTS);
  expect(trace.input.warnings).toEqual([]);
});

test('a title row above a first column of URLs is not a request', async () => {
  const trace = await read(['Proxy report,', 'url,client', '/a,x', '/b,y']);
  expect(column(trace, 'url')).toEqual(['/a', '/b']);
});

test('the W3C extended format', async () => {
  const lines = table(
    '#Fields: date time s-ip cs-method cs-uri-stem c-ip cs(User-Agent) sc-status sc-bytes time-taken',
    (r) =>
      `2026-03-03 10:15:0${1 + r.at} ::1 GET ${r.url} ${r.client} a+b 200 ${r.size} ${r.elapsed}`,
  );
  expect(await requestsIn(['#Version: 1.0', ...lines], { strict: true })).toEqual(REQUESTS);
});

test("a header outranks webcachesim's order of columns", async () => {
  expect(await requestsIn(['time size id', '1 100 7'])).toMatchObject([{ url: '7', size: 100 }]);
});

test('a sentence is not a header', async () => {
  await expect(read(['the request came from one of our users', 'and so on'])).rejects.toThrow(
    /no line/,
  );
});

test('a time beside a whole date and time is not the timestamp', async () => {
  expect(column(await read(['date,time,url', '2026-03-03 10:15:01,120,/a']), 'at')).toEqual([0]);
});

test('the columns that are not read are listed', async () => {
  const [{ columns }] = (await read(['URL,Antwort,Bytes', '/a,404,5'])).input.files;
  expect(columns).toBe('url=URL,size=Bytes; not read: Antwort');
});

test('methods and statuses filter rows', async () => {
  const rows = ['GET,200 OK', 'get,TCP_HIT/200', 'POST,200', 'GET,404'].map((row) => `/a,5,${row}`);
  const { counts } = await read(['url,size,method,status', ...rows], { strict: true });
  expect(counts).toMatchObject({ requests: 2, skipped: { method: 1, status: 1 } });
});

test('host, path and query make one URL', async () => {
  const trace = await read(['ip,host,path,query', 'x,a.test,/p,q=1', 'x,b.test,/p,-']);
  expect(column(trace, 'url')).toEqual(['a.test/p?q=1', 'b.test/p']);
});

test('users stand in for clients that have no column', async () => {
  expect(column(await read(['user,url', 'ann,/a', 'bob,/a']), 'client')).toEqual(['ann', 'bob']);
});

test('a unit in the name of the time column is used', async () => {
  expect([...(await read(['timestamp_ms,url', '1500,/a'])).timeMs]).toEqual([1500]);
});

test('a file with only a header adds nothing', async () => {
  expect(spelledOut(await readTrace([logFile([CSV_HEADER]), logFile(PLAIN)]))).toEqual(REQUESTS);
});

describe('--columns', () => {
  const unusual = table('Wann,Wer,Adresse,Größe,Dauer (µs)', (r) =>
    csv({ ...r, elapsed: 1000 * r.elapsed }),
  );

  test('maps unusual names, with the unit in the name', async () => {
    const columns = 'time=Wann,client=wer,url=Adresse,size=Größe,elapsed=5';
    expect(await requestsIn(unusual, { columns })).toEqual(REQUESTS);
  });

  test('numbers the columns of a table without a header', async () => {
    const columns = 'time=1,client=2,url=3,size=4,elapsed=5:us';
    expect(await requestsIn(unusual.slice(1), { columns })).toEqual(REQUESTS);
  });

  test('is asked for where the URL has no usual name', async () => {
    await expect(read(unusual)).rejects.toThrow(/"Adresse", "Größe".*--columns url=/);
  });

  test('names a column that is not there', async () => {
    await expect(read(PLAIN, { columns: 'url=Link' })).rejects.toThrow(
      /names "Link", but the columns are "time"/,
    );
  });

  test('leaves out a column whose name misleads', async () => {
    const lines = table(`${CSV_HEADER},status`, (r) => `${csv(r)},done`);
    await expect(read(lines)).rejects.toThrow(/"done" in the column "status".*--columns status=-/);
    expect(await requestsIn(lines, { columns: 'status=-' })).toEqual(REQUESTS);
  });
});

describe('what could be read two ways', () => {
  const dates = ['time,url', '01/02/2026 10:00,/a'];

  test('a day and a month are refused with the line and the option', async () => {
    await expect(read(dates)).rejects.toThrow(
      /^\S+:2: in "01\/02\/2026 10:00" .* either.*--date-order dmy/,
    );
  });

  test.each([
    ['dmy', Date.UTC(2026, 1, 1, 10)],
    ['mdy', Date.UTC(2026, 0, 2, 10)],
  ])('--date-order %s settles them', async (dateOrder, ms) => {
    expect((await read(dates, { dateOrder })).timeMs[0]).toBe(ms);
  });

  test('a later date settles them', async () => {
    const lines = [...dates, ...Array(500).fill(dates[1]), '13/02/2026 10:00,/a'];
    expect((await read(lines)).timeMs[0]).toBe(Date.UTC(2026, 1, 1, 10));
  });

  test('1.234 needs --decimal', async () => {
    const lines = ['url;elapsed_ms', '/a;1.234'];
    await expect(read(lines)).rejects.toThrow(/^\S+:2: "1.234" could be 1.234 or 1234.*--decimal/);
    expect(column(await read(lines, { decimal: 'comma' }), 'elapsed')).toEqual([1234]);
    expect(column(await read(lines, { decimal: 'point' }), 'elapsed')).toEqual([1]);
  });

  test('columns that disagree do not settle 1.500', async () => {
    const lines = ['time;url;size;elapsed_ms', `${START}.125;/a;23.456;1.500`];
    await expect(read(lines)).rejects.toThrow(/:2: "1.500" could be/);
  });

  test('a file that uses both marks does not settle 1.234', async () => {
    await expect(read(['url;elapsed_ms', '/a;2,5', '/b;2.5', '/c;1.234'])).rejects.toThrow(
      /:4: .*--decimal/,
    );
  });
});

describe('a guess comes with a warning', () => {
  test('seconds without a unit', async () => {
    const trace = await read(['url,request_time', '/a,0.250']);
    expect(column(trace, 'elapsed')).toEqual([250]);
    expect(warningsOf(trace)).toContain('--columns "elapsed=request_time:ms"');
  });

  test("a spreadsheet's serial dates", async () => {
    // Day 46084 is 3 March 2026.
    const lines = withTime((s) => (46084 + (36_900 + s) / 86_400).toFixed(10));
    const trace = await read(lines);
    expect(spelledOut(trace)).toEqual(REQUESTS);
    expect(warningsOf(trace)).toMatch(/count of days.*"time=time:s"/);
    expect((await read(lines, { columns: 'time=time:s' })).timeMs[0]).toBe(46_084_427);
  });

  test('ids that a spreadsheet has rounded', async () => {
    expect(warningsOf(await read(['id,size', '1.23457E+17,5']))).toMatch(/"id" holds 1.23457E\+17/);
  });

  test('an id that numbers the rows', async () => {
    const trace = await read(['id,target', '1,/a', '2,/a', '3,/b']);
    expect(warningsOf(trace)).toMatch(/"id" .* number the rows.*url=NAME/);
  });

  test('a host that may be the client or the server', async () => {
    const lines = ['host,path', 'a.test,/', 'b.test,/'];
    expect(warningsOf(await read(lines))).toMatch(/"host" is read as the client.*"host=host"/);
    expect(column(await read(lines, { columns: 'host=host' }), 'url')).toEqual([
      'a.test/',
      'b.test/',
    ]);
  });
});
