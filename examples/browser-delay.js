// Tan, Ji and Mookerjee: delay against L, for 20 clients with browsers of 50 under a proxy of 400.
import { experiment, printTable } from './common.js';

const run = await experiment('age', { caches: 20, objects: 2000, alpha: 0.8, requests: 4e5 });
const rows = [];
for (const L of [0, 5, 10, 25, 50]) {
  const policy = `browser:size=50:dup=${L / 50}`;
  const runs = await run({
    caches: 1,
    size: 400,
    delay: '0.2,0.8',
    policy: [`${policy}:refill:sees=all`, policy],
  });
  const name = ({ parameters, delay }) => `${parameters.refill ? "paper's" : 'real'}, D=${delay}`;
  rows.push({ L, ...Object.fromEntries(runs.map((result) => [name(result), result.latency])) });
}
printTable('Latency', rows);
