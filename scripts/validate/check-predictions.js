// On web-like traffic: a small cache, a larger one and a cluster of siblings, each predicted by the
// real command from the small cache's log alone.
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { renderTable } from '../../dist/report/terminal/table.js';
import { formatBytes } from '../../dist/support/units.js';
import { clientAddress } from './addresses.js';
import { recordAll } from './record-all.js';
import { describeTiming, describeTraffic, flagsOf, largest, share, signed } from './report.js';
import { WEB_CLIENTS } from './web-traffic.js';

const COMMAND = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const TIMES_AS_LARGE = 4;
/** Each kind of log, with its tolerances in points of the requests and in percent of origin bytes. */
const LOGS = [
  { title: 'native log', kind: 'logs', points: 2, percent: 5 },
  { title: 'log with headers', kind: 'headerLogs', points: 1, percent: 3 },
];
/** `served` is without contacting the origin: `local` and `sibling` together. */
const OUTCOMES = ['local', 'sibling', 'served', 'revalidated', 'miss'];

function figuresOf({ local, sibling, revalidated, miss }, originBytes) {
  const counts = { local, sibling, served: local + sibling, revalidated, miss };
  const requests = local + sibling + revalidated + miss;
  const shares = OUTCOMES.map((outcome) => [outcome, (100 * counts[outcome]) / requests]);
  return { ...Object.fromEntries(shares), originBytes };
}

export const realFigures = ({ logged, origin }) => figuresOf(logged.outcomes, origin.bodyBytes);

export async function predict(log, model, signal) {
  const words = [COMMAND, 'replay', log, ...flagsOf(model), '--json', '--no-db'];
  const { stdout } = await promisify(execFile)(process.execPath, words, { signal });
  const [{ requests, bytes, http }] = JSON.parse(stdout).runs;
  // Without a proxy, the model has no revalidations and moves whole objects.
  const { revalidated, originBytes } = http ?? { revalidated: 0, originBytes: bytes.origin };
  const { local, peer: sibling, origin } = requests;
  return figuresOf({ local, sibling, revalidated, miss: origin - revalidated }, originBytes);
}

/** By how much a prediction is too high: in points, but for `originBytes`, which is in percent. */
export function gapsOf(predicted, real) {
  return {
    ...Object.fromEntries(OUTCOMES.map((key) => [key, predicted[key] - real[key]])),
    originBytes: 100 * (predicted.originBytes / real.originBytes - 1),
  };
}

export const largestInPoints = (gaps) => largest(OUTCOMES.map((outcome) => gaps[outcome]));

function table(real, predictions) {
  const figure = (figures, key) => (key === 'originBytes' ? formatBytes : share)(figures[key]);
  const columns = [
    { heading: '', align: 'left', cell: (key) => (key === 'originBytes' ? 'origin bytes' : key) },
    { heading: 'Real', cell: (key) => figure(real, key) },
    ...predictions.flatMap(({ log, predicted, gaps }) => [
      { heading: `From the ${log.title}`, cell: (key) => figure(predicted, key) },
      { heading: 'Gap', cell: (key) => `${signed(gaps[key])}${key === 'originBytes' ? '%' : ''}` },
    ]),
  ];
  return renderTable(columns, [...OUTCOMES, 'originBytes']);
}

/** Tells the replay which cache each client uses, as record.js assigns them. */
function writeClientMap(path, caches) {
  const line = (_, client) => `${clientAddress(client)},${1 + (client % caches)}\n`;
  writeFileSync(path, Array.from({ length: WEB_CLIENTS }, line).join(''));
}

export async function checkPredictions(program, { caches, store, workload }, { folder, signal }) {
  const large = {
    diskMb: TIMES_AS_LARGE * store.diskMb,
    memoryMb: TIMES_AS_LARGE * store.memoryMb,
  };
  const clientMap = join(folder, 'clients.csv');
  const clusters = {
    small: { plain: { ...store, caches: 1 } },
    large: { plain: { ...large, caches: 1 } },
    siblings: { plain: { ...store, caches, siblings: true } },
  };
  const models = {
    small: { ...program.modelOf(store), caches: 1, policy: 'isolated' },
    large: { ...program.modelOf(large), caches: 1, policy: 'isolated' },
    siblings: { ...program.modelOf(store), caches, policy: 'icp', assign: clientMap },
  };
  console.log(describeTraffic('web-like', workload));
  const recordings = await recordAll(program, workload, clusters, { folder, signal });
  console.log(describeTiming(Object.values(recordings)));
  writeClientMap(clientMap, caches);

  const all = [];
  for (const [name, model] of Object.entries(models)) {
    const real = realFigures(recordings[name].truth);
    const predictions = [];
    for (const log of LOGS) {
      const predicted = await predict(recordings.small.files[log.kind][0], model, signal);
      predictions.push({ log, predicted, gaps: gapsOf(predicted, real) });
    }
    console.log(`\n${recordings[name].truth.about}.`);
    console.log(['coopcache replay', ...recordings.small.files.logs, ...flagsOf(model)].join(' '));
    console.log(`\n${table(real, predictions)}`);
    all.push(...predictions);
  }
  return LOGS.flatMap((log) => {
    const gaps = all.filter((each) => each.log === log).map((each) => each.gaps);
    return [
      {
        about: `The largest gap in requests, from the ${log.title}`,
        gap: largest(gaps.map(largestInPoints)),
        tolerance: log.points,
        unit: ' points',
      },
      {
        about: `The largest gap in origin bytes, from the ${log.title}`,
        gap: largest(gaps.map(({ originBytes }) => originBytes)),
        tolerance: log.percent,
        unit: '%',
      },
    ];
  });
}
