// The ways to cooperate that Squid can deploy.
import type { Trace } from '../../trace/trace.js';
import type { Deployable, Deployment } from '../deployment.js';

const SETUPS: Deployable[] = [
  { policy: 'isolated', title: 'standing alone' },
  { policy: 'icp', title: 'ICP' },
  { policy: 'icp:proxy-only', title: 'ICP with proxy-only' },
  {
    policy: 'digest',
    title: 'cache digests',
    withheld:
      'Cache digests are not advised: in tests, Squid 5.7 crashed under them and received damaged digests.',
  },
  { policy: 'carp', title: 'CARP' },
];

export function setups(trace: Trace, storage: string): ReturnType<Deployment['setups']> {
  const withoutDigests = (reason: string): ReturnType<Deployment['setups']> => ({
    setups: SETUPS.filter(({ policy }) => policy !== 'digest'),
    warnings: [`Digests are left out: ${reason}.`],
  });
  if (storage === 'squid-memory') {
    return withoutDigests('Squid builds none without a cache_dir');
  }
  if (!trace.input.fields.includes('time')) return withoutDigests('the log has no timestamps');
  return { setups: SETUPS, warnings: [] };
}
