import { toScenario } from '../../../src/run/scenario.js';
import { planTables } from '../../../src/study/table4/plan.js';
import { readTrace } from '../../../src/index.js';
import kernelJob from '../../../src/study/table4/kernel/job.js';
import { planKernel } from '../../../src/study/table4/kernel/plan.js';
import { LOG } from './cluster.js';

export { kernelJob };
export const trace = await readTrace(LOG);
export const SEARCH = { size: '3%/5%/8%', warmup: '10%', delay: '0,0.4', step: 0.0625, threads: 1 };

export async function sharedOf(requests) {
  const layout = toScenario(requests, (await planTables(SEARCH, 'none'))[0].group).layOut();
  return { plan: planKernel(requests, layout), steps: 20 };
}

export const shared = await sharedOf(trace);
export const locally = kernelJob.start(shared);
export const taskNumber = (i) => [[i % 21, Math.floor(i / 21) % 21, 7]];
