// The recordings that check advice: caches that stand alone, whose logs `advise` reads, and then
// the same requests through each set-up's configuration.
import { squidConfigs } from '../../dist/index.js';
import { recordAll } from './record-all.js';
import { describeTraffic } from './report.js';

/** The share of objects with a query string, which proxies' default rules treat apart. */
const QUERIES = 0.25;

const folderOf = (policy) => policy.replace(/[:=]/g, '-');
const record = (program, workload, clusters, context) =>
  recordAll(program, { ...workload, queries: QUERIES }, clusters, context);

export async function recordBefore(program, workload, plain, context) {
  console.log(describeTraffic('web-like', workload));
  const { before } = await record(program, workload, { before: { plain } }, context);
  console.log(`Recorded ${before.truth.about}.\nThe same requests now go through each set-up.`);
  return before;
}

/** Returns a recording for each of `policies`. */
export async function recordAdvised(program, workload, { trace, advice, policies }, context) {
  const [{ cacheCount }] = advice.runs;
  const hosts = Array.from({ length: cacheCount }, (_, cache) => `host${cache + 1}.invalid`);
  const clusters = policies.map((policy) => {
    const configs = squidConfigs(trace, { ...advice, winner: policy }, hosts);
    return [folderOf(policy), { advised: { policy, hosts, configs } }];
  });
  const after = await record(program, workload, Object.fromEntries(clusters), context);
  return policies.map((policy) => after[folderOf(policy)]);
}
