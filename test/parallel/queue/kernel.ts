import { startJob } from '../../../src/parallel/jobs.js';
import { toScenario } from '../../../src/run/scenario.js';
import { paperSizes, planTable4 } from '../../../src/study/table4/plan.js';
import { readTrace } from '../../../src/index.js';
import { planKernel } from '../../../src/study/table4/kernel/plan.js';
import { LOG } from './cluster.js';

export const trace = await readTrace(LOG);
export const SEARCH = { size: '3%/5%/8%', warmup: '10%', delay: '0,0.4', step: 0.0625, threads: 1 };

export async function sharedOf(requests) {
  const layout = toScenario(requests, (await planTable4(SEARCH)).choice, paperSizes).layOut();
  return { plan: planKernel(requests, layout), steps: 20 };
}

export const shared = await sharedOf(trace);
export const locally = startJob('kernel', shared);
export const taskNumber = (i) => [[i % 21, Math.floor(i / 21) % 21, 7]];
