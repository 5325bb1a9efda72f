// Files that a release wrote must open, whole, in every later one.
import Sqlite from 'better-sqlite3';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  clientName,
  compare,
  htmlReport,
  objectUrl,
  openStore,
  readTrace,
  replay,
} from '../../src/index.js';
import { MIGRATIONS } from '../../src/store/schema/migrations.js';
import { fixture, scratchFile } from '../helpers/files.js';

/** So that nobody mends a failure here by writing the files again. */
const SHA256 = {
  '0.1.0': {
    'results.db': '80c839642a9d2dc1',
    'siblings.trace': '9d9f0c717633254d',
    'squid.trace': '3d32f8e2f32c1b6b',
  },
  '0.2.0-dev.1': {
    'headers.trace': '868ea6fc3b8c7de2',
    'results.db': 'efcbcefaa76926e9',
    'siblings.trace': '9b57bf7b08cb7d41',
    'squid.trace': 'a6b2ee54f3f183be',
  },
  '0.2.0': {
    'headers.trace': '98eae4570804894c',
    'results.db': 'b20c6bae25647914',
    'siblings.trace': 'ecfc4c2c11812131',
    'squid.trace': 'afd7472b6d1acae5',
  },
};

/** Each request's object, with its size and origin time, as that release reads its siblings.trace. */
const SIBLINGS_OBJECTS = {
  '0.1.0': { objects: 29, sha256: 'c4986a3c2f7f0b6e' },
  '0.2.0-dev.1': { objects: 15, sha256: '9ec2b50d9996765f' },
  '0.2.0': { objects: 15, sha256: '9ec2b50d9996765f' },
};

const hashOf = (path) => createHash('sha256').update(readFileSync(path)).digest('hex');
const log = fixture('squid/formats/squid.log');

test('the migrations are as they were released', () => {
  expect(
    MIGRATIONS.map((sql) => createHash('sha256').update(sql).digest('hex').slice(0, 16)),
  ).toEqual(['ae8418b3bfe166e4', 'a0ede0a77c100081', '61678138ce79296c']);
});

test.each(['0.2.0-dev.1', '0.2.0'])(
  'a trace file of %s keeps what each request did, with its headers',
  async (version) => {
    const [stored, read] = await Promise.all([
      readTrace(fixture(`releases/${version}/headers.trace`)),
      readTrace(fixture('squid/web/single-24MB/c1.headers.log.gz'), {
        sample: 0.02,
        logformat: readFileSync(fixture('squid/web/logformat.conf'), 'utf8').trim(),
      }),
    ]);
    expect(stored.exchanges.loggedHeaders).toContain('cache-control');
    expect(stored.exchanges).toEqual(read.exchanges);
    expect(requestsOf(stored)).toEqual(requestsOf(read));
    expect(stored.input.census).toEqual(version === '0.2.0' ? read.input.census : undefined);
  },
);

/** Every table and view as SQLite itself reads them, with no migration. */
function contentsOf(path) {
  const db = new Sqlite(readFileSync(path));
  const names = db
    .prepare("SELECT name FROM sqlite_schema WHERE type IN ('table', 'view')")
    .pluck()
    .all();
  return names.map((name) => {
    const all = db.prepare(`SELECT * FROM "${name}"`).raw();
    const rows = all
      .all()
      .map((row) => row.map((cell) => (Buffer.isBuffer(cell) ? cell.toString('hex') : cell)));
    return { name, columns: all.columns().map((column) => `"${column.name}"`), rows };
  });
}

const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();

const requestsOf = (trace) =>
  Array.from(trace.object, (object, i) => [
    ...[trace.timeMs[i], trace.source[i], clientName(trace, trace.client[i])],
    ...[objectUrl(trace, object), trace.sizeBytes[object], trace.originTimeMs[object]],
  ]);

describe.each([...new Set([...Object.keys(SHA256), ...readdirSync(fixture('releases'))])])(
  'from %s',
  (version) => {
    const file = (name) => fixture(`releases/${version}/${name}`);
    const copy = (name) => scratchFile(`${version}/${name}.db`, readFileSync(file('results.db')));

    test('the files are as they were written', () => {
      const names = readdirSync(file(''));
      expect(
        Object.fromEntries(names.map((name) => [name, hashOf(file(name)).slice(0, 16)])),
      ).toEqual(SHA256[version]);
    });

    test.each([true, false])('every row of the database is there; read-only: %s', (readOnly) => {
      const store = openStore(copy(readOnly), { readOnly });
      const contents = contentsOf(file('results.db'));
      expect(contents.filter(({ rows }) => rows.length === 0)).toEqual([]);
      for (const { name, columns, rows } of contents) {
        expect(sorted(store.query(`SELECT ${columns} FROM "${name}"`).rows), name).toEqual(
          sorted(rows),
        );
      }
      store.close();
    });

    test('the database is compared, reported and added to', async () => {
      const store = openStore(copy('used'));
      expect(compare(store, { label: 'première' })[0].differences).toHaveLength(4);
      const { html } = await htmlReport(store);
      for (const id of ['latency', 'table4', 'size', 'time', 'models'])
        expect(html).toContain(`<section id="${id}">`);
      const trace = await readTrace(log);
      const [[last]] = store.query('SELECT max(id) FROM experiments').rows;
      expect(store.save(trace, await replay(trace))).toBe(last + 1);
      store.close();
    });

    test("a trace file has its log's requests", async () => {
      const trace = await readTrace(file('squid.trace'));
      expect(trace.counts).toMatchObject({ requests: 129, objects: 41, clients: 6 });
      expect(requestsOf(trace)).toEqual(requestsOf(await readTrace(log)));
    });

    test('a trace file of two logs keeps its rules', async () => {
      const rules = {
        peer: '127.0.0.11,127.0.0.12',
        sizeRule: 'versions',
        originTime: '80ms+2MB/s',
      };
      const logs = await readTrace(
        [1, 2].map((n) => fixture(`squid/siblings/icp-c${n}.log`)),
        rules,
      );
      const trace = await readTrace(file('siblings.trace'), rules);
      expect(trace.input.rules).toEqual(logs.input.rules);
      // 0.1.0 took a sibling's reply for a new version, so the file's objects are not the logs'.
      const withoutObjects = (each) => requestsOf(each).map((request) => request.slice(0, -2));
      expect(withoutObjects(trace)).toEqual(withoutObjects(logs));
      const objects = Array.from(trace.object, (id) => [
        id,
        trace.sizeBytes[id],
        trace.originTimeMs[id],
      ]);
      expect({
        objects: trace.counts.objects,
        sha256: createHash('sha256').update(JSON.stringify(objects)).digest('hex').slice(0, 16),
      }).toEqual(SIBLINGS_OBJECTS[version]);
    });
  },
);
