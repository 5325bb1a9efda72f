// Records a workload through ICP siblings, and leaves nothing running however it ends.
import { chmodSync, copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chooseAddresses } from './addresses.js';
import { createClient } from './client.js';
import { squidConfig } from './config.js';
import { drive } from './driver.js';
import { introduce } from './introduce.js';
import { startOrigin } from './origin.js';
import { Squid } from './squid.js';
import { CACHES } from './workload.js';

/** Puts the access logs in `logFolder`, and returns their paths and the rate that was reached. */
export async function record(workload, { program, store, rate, logFolder, signal }) {
  const { originAddress, siblings } = await chooseAddresses(CACHES);
  const root = mkdtempSync(join(tmpdir(), 'coopcache-squid-'));
  const squids = [];
  let origin;
  let client;
  const stop = () => Promise.all(squids.map((squid) => squid.stop()));
  try {
    // Under root, Squid's own user has to reach its folder.
    chmodSync(root, 0o711);
    origin = await startOrigin(originAddress, workload);
    for (const self of siblings) {
      const folder = join(root, self.name);
      const config = squidConfig({ self, siblings, origin, folder, store });
      squids.push(new Squid(program, folder, config));
    }
    // Every start must settle before the clean-up, or one could spawn a Squid after it.
    const starts = await Promise.allSettled(squids.map((squid) => squid.start(signal)));
    const failed = starts.find(({ status }) => status === 'rejected');
    if (failed) throw failed.reason;

    client = createClient(origin, signal);
    const accessLogs = squids.map(({ accessLog }) => accessLog);
    await introduce(siblings, { accessLogs, client, signal });
    const reachedRate = await drive(workload, { client, siblings, rate, signal });
    await stop();
    const logs = siblings.map(({ name }) => join(logFolder, `${name}.log`));
    accessLogs.forEach((path, cache) => copyFileSync(path, logs[cache]));
    return { logs, reachedRate };
  } finally {
    client?.close();
    await stop();
    origin?.stop();
    rmSync(root, { recursive: true, force: true });
  }
}
