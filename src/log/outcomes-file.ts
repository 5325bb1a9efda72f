// The file that `replay --outcomes` writes. Its column `request` would pass for a log's URLs.
import type { OutputKind } from '../support/outputs.js';

export const OUTCOME_COLUMNS = ['request', 'cache', 'outcome', 'served_by'];

export const OUTCOMES_KIND: OutputKind = {
  name: 'a list of outcomes',
  matches: (start) => start.indexOf(`${OUTCOME_COLUMNS.join()}\n`) === 0,
};
