// The process that makes one recording for record-all.js.
import { interruption } from './interruption.js';
import { PROGRAMS } from './programs.js';
import { record } from './record.js';
import { webTraffic } from './web-traffic.js';

async function carryOut({ program: name, traffic, cluster: { plain, advised }, folder }) {
  const program = PROGRAMS[name]();
  const cluster = plain ? program.plain(plain) : program.advised(advised);
  return record(webTraffic(traffic), cluster, { folder, signal: interruption() });
}

const reply = await carryOut(JSON.parse(process.argv[2])).catch(({ message }) => ({
  error: message,
}));
process.send(reply, () => undefined);
