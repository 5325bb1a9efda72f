// npm run bench [-- replay parse search queue scale]
// Ratios within one run, on synthetic logs. CACHESIM may name libCacheSim's `cachesim` program.
import { availableParallelism, cpus } from 'node:os';
import { CACHESIM } from './cachesim.js';
import { benchParse } from './parse.js';
import { benchQueue } from './queue.js';
import { benchReplay } from './replay.js';
import { benchScale } from './scale.js';
import { benchSearch } from './search.js';

const PARTS = {
  replay: benchReplay,
  parse: benchParse,
  search: benchSearch,
  queue: benchQueue,
  scale: benchScale,
};
// `scale` writes a log of 7 GB, so it runs only when asked for.
const wanted =
  process.argv.length > 2 ? process.argv.slice(2) : ['replay', 'parse', 'search', 'queue'];
if (!wanted.every((name) => Object.hasOwn(PARTS, name))) {
  console.error(`Choose from ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
if (!CACHESIM) console.log('CACHESIM is not set, so libCacheSim is left out.');
for (const name of wanted) await PARTS[name]();
