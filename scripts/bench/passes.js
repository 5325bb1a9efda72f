// A process that replays a trace file many times in one way, as a sweep or a search does, and
// prints the median seconds of a pass and what it counted.
import { planReplay } from '../../dist/run/plan.js';
import { replayOf, runner } from '../../dist/run/run.js';
import { toScenario } from '../../dist/run/scenario.js';
import { planTables } from '../../dist/study/table4/plan.js';
import { readTrace } from '../../dist/index.js';
import kernelJob from '../../dist/study/table4/kernel/job.js';
import { planKernel } from '../../dist/study/table4/kernel/plan.js';
import { Random } from '../../dist/support/random.js';
import { median, timed } from './measure.js';

const [path, json] = process.argv.slice(2);
const { policy, kernel, levels, ...options } = JSON.parse(json);
const trace = await readTrace(path);
const [{ group }] = await planTables({ warmup: 0, ...options }, 'none');
const { variants, delays } = await planReplay({ policy });
const { setup, layOut } = toScenario(trace, group);
const layout = layOut();

function repeat(passes, work) {
  const runs = Array.from({ length: passes }, (_, pass) => timed(() => work(pass)).seconds);
  // The first third lets the compiler settle.
  return median(runs.slice(passes / 3));
}

function timeLoop() {
  const task = { layout, setup, ...replayOf(variants[0], setup.cacheCount, delays) };
  const run = () => runner(trace)(task).results[0];
  const seconds = repeat(21, run);
  const { requests, caches } = run();
  const sums = caches.flatMap(({ originTimeMs }) => [originTimeMs.peer, originTimeMs.origin]);
  return { seconds, result: { misses: requests.origin, sums } };
}

function timeKernel() {
  // On so fine a grid, random levels never repeat, and nothing remembered helps.
  const steps = 1e8;
  const evaluate = kernelJob.start({ plan: planKernel(trace, layout), steps });
  const start = levels.map((level) => level * 1e6);
  const random = new Random(1);
  const line = (pass) => Array.from({ length: 101 }, (_, i) => start.with(pass % 4, i * 1e6));
  const lines = (pass) => evaluate([0, 1, 2, 3].flatMap((cache) => line(pass + cache)));
  const seconds =
    kernel === 'search'
      ? repeat(3, lines) / 404
      : repeat(60, () => evaluate([start.map(() => random.below(steps))]));
  return { seconds, result: { sums: [...evaluate([start])] } };
}

console.log(JSON.stringify(kernel === undefined ? timeLoop() : timeKernel()));
