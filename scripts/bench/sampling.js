// How often a sample's intervals hold the whole log's figures, over many sampling hashes.
// SAMPLING_LOG names a log whose URLs have "://", and SAMPLING_HASHES how many hashes to try.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { readTrace, replay } from '../../dist/index.js';
import { folder, syntheticLog } from './inputs.js';
import { median, printTable } from './measure.js';

const HASHES = Number(process.env.SAMPLING_HASHES ?? 100);
const SAMPLE = process.env.SAMPLING_SHARE ?? '10%';
const RUNS = {
  policy: 'isolated,icp,carp',
  size: process.env.SAMPLING_SIZES ?? '1%,5%,16MB,256MB',
  proxy: process.env.SAMPLING_PROXIES ?? 'none,squid',
  threads: 1,
};

const hitShare = ({ local, peer, origin }) => (local + peer) / (local + peer + origin);
const FIGURES = {
  hitRatio: ({ requests }) => hitShare(requests),
  byteHitRatio: ({ bytes }) => hitShare(bytes),
  latency: ({ latency }) => latency,
};

/** The hash is fixed, so each trial changes every URL instead. A client keeps its cache. */
async function trial(text, assign, salt) {
  const path = join(folder, 'salted.log');
  writeFileSync(path, text.replaceAll('://', `://s${salt}.`), 'latin1');
  return (await replay(await readTrace(path, { sample: SAMPLE }), { ...RUNS, assign })).runs;
}

export async function benchSampling() {
  const log = process.env.SAMPLING_LOG ?? (await syntheticLog());
  const content = readFileSync(log);
  const text = (log.endsWith('.gz') ? gunzipSync(content) : content).toString('latin1');
  const assign = 'random';
  const { runs: truth } = await replay(await readTrace(log), { ...RUNS, assign });
  const trials = [];
  for (let salt = 0; salt < HASHES; salt++) trials.push(await trial(text, assign, salt));

  const percent = (part, whole) => (whole > 0 ? `${((100 * part) / whole).toFixed(0)}%` : '-');
  const points = (values) => (values.length > 0 ? (100 * median(values)).toFixed(1) : '-');
  const rows = truth.map((run, i) => [
    ...[run.proxy ?? 'none', run.size, run.policy],
    ...Object.entries(FIGURES).map(([name, of]) => {
      const given = trials.flatMap((runs) => runs[i].sampling[name] ?? []);
      const covering = given.filter(({ low, high }) => low <= of(run) && of(run) <= high);
      return [
        of(run).toFixed(3),
        percent(given.length, HASHES),
        percent(covering.length, given.length),
        points(given.map(({ value }) => Math.abs(value - of(run)))),
        points(given.map(({ low, high }) => (high - low) / 2)),
      ].join(' ');
    }),
  ]);
  printTable(
    `A ${SAMPLE} sample under ${HASHES} hashes: the truth, how often an estimate is given, how often ` +
      'its interval holds the truth, and the median error and reach in points',
    ['Proxy', 'Size', 'Policy', ...Object.keys(FIGURES)],
    rows,
  );
}
