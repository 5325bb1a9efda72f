import { experimentIds } from '../../store/select.js';
import type { Store } from '../../store/store.js';
import type { ListOption } from '../../support/lists.js';
import { readRecords } from './records.js';

export interface ReportOptions {
  /** Experiments' ids. By default, all that share the newest one's trace, and the checks of models. */
  experiment?: ListOption;
}

export interface Chart {
  /** A name such as `latency.svg`, which no other chart of the report has. */
  file: string;
  title: string;
  svg: string;
}

export interface Report {
  /** One page that needs no other file. */
  html: string;
  charts: Chart[];
  /** The ids of the experiments that it covers. */
  experiments: number[];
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
