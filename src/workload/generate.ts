import { oneOf } from '../support/errors.js';
import { LARGEST_SEED } from '../support/random.js';
import { parseWhole } from '../support/units.js';
import { IRCACHE, ircache } from './ircache.js';
import { squidLog } from './squid-log.js';

export interface GenerateOptions {
  requests?: string | number;
  seed?: string | number;
}

/** A synthetic log in Squid's native format, as pieces of text that end at the ends of lines. */
export function generateLog(workload: string, options: GenerateOptions = {}): Iterable<string> {
  oneOf('workload', workload, ['ircache']);
  const requests = parseWhole(
    '--requests',
    String(options.requests ?? IRCACHE.requests),
    1,
    2 ** 31,
  );
  const seed = parseWhole('--seed', String(options.seed ?? 1), 0, LARGEST_SEED);
  return squidLog(ircache(requests, seed));
}
