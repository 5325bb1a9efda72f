// A process that reads a log, replays it, and prints its counts and its peak memory.
import { readTrace, replay } from '../../dist/index.js';

const [path, options] = process.argv.slice(2);
const trace = await readTrace(path);
await replay(trace, JSON.parse(options));
const urlBytes = trace.urls.pages.reduce((bytes, page) => bytes + page.length, 0);
const peakBytes = 1024 * process.resourceUsage().maxRSS;
console.log(JSON.stringify({ ...trace.counts, urlBytes, peakBytes }));
