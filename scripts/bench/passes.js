// A process that replays a trace file many times in one way, as a sweep or a search does, and
// prints the median seconds of a pass and what it counted.
import { uniformDelay } from '../../dist/run/delays.js';
import { runner } from '../../dist/run/run.js';
import { parseChoices, toScenario } from '../../dist/run/scenario.js';
import { paperSizes } from '../../dist/study/table4/plan.js';
import { PLAIN_LRU } from '../../dist/run/variants.js';
import { readTrace } from '../../dist/index.js';
import { gridEvaluator } from '../../dist/study/table4/kernel/evaluator.js';
import { planKernel } from '../../dist/study/table4/kernel/plan.js';
import { Random } from '../../dist/support/random.js';
import { median, timed } from './measure.js';

const [path, json] = process.argv.slice(2);
const { policy, kernel, levels, ...options } = JSON.parse(json);
const trace = await readTrace(path);
const [choice] = await parseChoices(options, '0');
const { setup, layOut } = toScenario(trace, choice, paperSizes);
const layout = layOut();

function repeat(passes, work) {
  const laps = Array.from({ length: passes }, (_, pass) => timed(() => work(pass)).seconds);
  // The first third lets the compiler settle.
  return median(laps.slice(passes / 3));
}

function timeLoop() {
  const task = { layout, setup, variant: { policy, ...PLAIN_LRU }, delays: [uniformDelay(0.2)] };
  const run = () => runner(trace)(task).results[0];
  const seconds = repeat(21, run);
  const { requests, caches } = run();
  const sums = caches.flatMap(({ originTimeMs }) => [originTimeMs.peer, originTimeMs.origin]);
  return { seconds, result: { misses: requests.origin, sums } };
}

function timeKernel() {
  // On so fine a grid, random levels never repeat, and nothing remembered helps.
  const steps = 1e8;
  const evaluate = gridEvaluator(planKernel(trace, layout), steps);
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
