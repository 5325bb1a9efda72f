// Writes a database and a trace file with something of every kind, for later releases to open.
// Run it after a build, with a new version: node scripts/release-files.js
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { openStore, readTrace, table4 } from '../dist/index.js';
import { VERSION } from '../dist/support/version.js';

// The files hold the logs' paths, which must therefore be relative.
process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const folder = `fixtures/releases/${VERSION}`;
// This fails if the folder exists: a release's files are never written again.
mkdirSync(folder);

const [log, db] = ['fixtures/squid/formats/squid.log', `${folder}/results.db`];
const coopcache = (line, ...more) =>
  execFileSync(process.execPath, ['dist/cli/main.js', ...line.split(' '), ...more], {
    stdio: 'pipe',
  });
const stored = (line) => coopcache(`${line} --db ${db}`);

coopcache(`ingest ${log} -o ${folder}/squid.trace`);
coopcache(
  `ingest fixtures/squid/siblings/icp-c1.log fixtures/squid/siblings/icp-c2.log --peer 127.0.0.11,127.0.0.12 --size-rule versions --origin-time 80ms+2MB/s -o ${folder}/siblings.trace`,
);
const web = `${folder}/headers.trace`;
coopcache(
  `ingest fixtures/squid/web/single-24MB/c1.headers.log.gz --sample 0.02 -o ${web}`,
  '--logformat',
  readFileSync('fixtures/squid/web/logformat.conf', 'utf8').trim(),
);

const caches = '--size 30%/40% --assign round-robin';
stored(`replay ${log} ${caches} --policy isolated,icp,carp --delay 0.2,0.5 --label première`);
stored(
  `replay ${log} ${caches} --policy tree,shared,selfish:adapt=pid:period=20 --peer-rtt 1ms --interval 50%`,
);
stored(`table4 ${log} ${caches} --warmup 0 --step 0.25 --delay 0.2,0.8`);
stored(`curve ${log} --size 10%,100%`);
stored('model random --objects 100 --size 10 --requests 1000 --check');
stored(`replay ${log} ${caches} --policy icp --evict lru,fifo --admit nth=2 --bound --by-object 3`);
stored(`replay ${web} --caches 2 --size 24MB --policy isolated,icp`);
stored(`advise ${web} --caches 2 --size 24MB --seeds 2`);

const sweep = `${folder}/sweep.json`;
writeFileSync(
  sweep,
  JSON.stringify({
    logs: [`../../../${log}`],
    size: '30%/40%',
    assign: 'round-robin',
    policy: ['icp', 'home'],
    warmup: [0, 1000],
  }),
);
try {
  stored(`sweep ${sweep}`);
} catch (error) {
  // The warm-up that is too long is there to be recorded as a failure.
  if (!String(error.stderr).includes('2 failures')) throw error;
} finally {
  rmSync(sweep);
}

const [store, stop] = [openStore(db), new AbortController()];
let tasks = 0;
const unfinished = table4(await readTrace(log), {
  ...{ size: '30%/40%', warmup: 0, step: 0.05, search: 'exhaustive', threads: 1 },
  checkpoints: store.checkpoints,
  signal: stop.signal,
  onProgress: () => tasks++ === 0 && setImmediate(() => stop.abort()),
});
await unfinished.catch((error) => {
  if (!stop.signal.aborted) throw error;
});
store.close();
