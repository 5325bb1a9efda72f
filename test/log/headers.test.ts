import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { column, read, REQUESTS, requestsIn, START } from './logs.js';

const CELLS = {
  time: ({ at }) => START + at,
  'c-ip': ({ client }) => client,
  'cs-uri': ({ url }) => url,
  'sc-bytes': ({ size }) => size,
  'time-taken': ({ elapsed }) => elapsed,
};
const READ = Object.keys(CELLS);
const UNREAD = Array.from({ length: 30 }, (_, i) => `x-other${i}`);

/** How a header is written, and what parts the cells. */
const STYLES = {
  'W3C with spaces': [(names) => `#Fields: ${names.join(' ')}`, ' '],
  'W3C over tabs': [(names) => `#Fields: ${names.join(' ')}`, '\t'],
  'W3C with tabs': [(names) => `#Fields:\t${names.join('\t')}`, '\t'],
  'a comment': [(names) => `# ${names.join(' ')}`, ' '],
  'a comment with commas': [(names) => `#${names.join()}`, ','],
  CSV: [(names) => names.join(), ','],
};

const part = ([header, delimiter], names, requests) => [
  header(names),
  ...requests.map((request) => names.map((name) => CELLS[name]?.(request) ?? 77).join(delimiter)),
];

describe.each(Object.entries(STYLES))('%s', (name, style) => {
  test('rows are read by the header above them, whatever the earlier ones were', async () => {
    const all = [...READ, ...UNREAD.slice(0, 2)];
    const orders = fc.shuffledSubarray(all, { minLength: all.length }).chain((names) =>
      fc.constantFrom(
        names,
        names.filter((each) => each !== UNREAD[0]),
      ),
    );
    await fc.assert(
      fc.asyncProperty(orders, orders, async (first, second) => {
        const lines = [
          ...part(style, first, REQUESTS.slice(0, 4)),
          ...part(style, second, REQUESTS.slice(4)),
          ...part(style, first, REQUESTS),
        ];
        expect(await requestsIn(lines, { strict: true })).toEqual([...REQUESTS, ...REQUESTS]);
      }),
      { numRuns: 8 },
    );
  });

  test.each([
    ['later', READ, READ.slice(0, -1), 8],
    ['earlier', READ.slice(0, -1), READ, 2],
  ])(
    'a column that the %s rows lack is refused, or left unread',
    async (_, first, second, line) => {
      const lines = [...part(style, first, REQUESTS), ...part(style, second, REQUESTS.slice(0, 3))];
      await expect(read(lines)).rejects.toThrow(
        new RegExp(`:${line}: the header above this line lacks "time-taken".*--columns elapsed=-`),
      );
      expect(column(await read(lines, { columns: 'elapsed=-', strict: true }), 'size')).toEqual(
        [...REQUESTS, ...REQUESTS.slice(0, 3)].map(({ size }) => size),
      );
    },
  );

  if (name.startsWith('W3C')) {
    test('a row that has lost a cell is malformed', async () => {
      const lines = part(style, [...READ, UNREAD[0]], REQUESTS);
      lines[5] = lines[5].replace(`${style[1]}1000`, '');
      expect((await read(lines, { maxMalformed: 1 })).counts).toMatchObject({
        requests: 4,
        malformed: 1,
      });
    });

    test('lines may end in a blank', async () => {
      const lines = part(style, READ, REQUESTS).map((line) => line + style[1]);
      expect(await requestsIn(lines, { strict: true })).toEqual(REQUESTS);
    });

    test('most columns may be unknown', async () => {
      const lines = ['#Version: 1.0', ...part(style, [...UNREAD, ...READ], REQUESTS)];
      expect(await requestsIn(lines, { strict: true })).toEqual(REQUESTS);
    });
  }
});

test('a comment that mentions columns is not a header', async () => {
  const [header, ...rows] = part(STYLES['W3C with spaces'], READ, REQUESTS);
  const remark = '# from here on time is UTC and sc-bytes includes headers';
  expect(await requestsIn([header, remark, ...rows], { strict: true })).toEqual(REQUESTS);
});

test('nor is one that lists them below a plain header', async () => {
  const [header, ...rows] = part(STYLES.CSV, READ, REQUESTS);
  expect(await requestsIn([header, `# columns: ${header}`, ...rows], { strict: true })).toEqual(
    REQUESTS,
  );
});
