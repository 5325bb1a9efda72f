import { generateLog, readTrace } from '../../src/index.js';
import { scratchFile } from './files.js';

export function syntheticTrace(requests, seed = 1) {
  return readTrace(
    scratchFile(
      `${requests}-${seed}.log`,
      [...generateLog('ircache', { requests, seed })].join(''),
    ),
  );
}
