import { experimentIds } from '../../store/select.js';
import type { Store } from '../../store/store.js';
import type { ListOption } from '../../support/lists.js';
import type { Report } from './page.js';
import { readRecords } from './records.js';

export interface ReportOptions {
  /** Experiments' ids. By default, all that share the newest one's trace, and the checks of models. */
  experiment?: ListOption;
}

/** A report on stored results. The chart library is loaded only now. */
export async function htmlReport(store: Store, options: ReportOptions = {}): Promise<Report> {
  const { experiment } = options;
  const records = readRecords(
    store,
    experiment === undefined ? undefined : experimentIds(store, experiment),
  );
  return (await import('./page.js')).buildPage(store, records);
}
