// npm run bench [-- commands scale sampling queue]
// Ratios within one run, on synthetic logs. CACHESIM may name libCacheSim's `cachesim` program.
import { availableParallelism, cpus } from 'node:os';
import { benchCommands } from './commands.js';
import { benchQueue } from './queue.js';
import { benchSampling } from './sampling.js';
import { benchScale } from './scale.js';

const PARTS = {
  commands: benchCommands,
  scale: benchScale,
  sampling: benchSampling,
  queue: benchQueue,
};
const wanted = process.argv.length > 2 ? process.argv.slice(2) : ['commands'];
if (!wanted.every((name) => Object.hasOwn(PARTS, name))) {
  console.error(`Choose from ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
for (const name of wanted) await PARTS[name]();
