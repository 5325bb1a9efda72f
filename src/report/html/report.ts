import type { Store } from '../../store/store.js';
import { readRecords } from './records.js';

export interface ReportOptions {
  /** Their ids. By default, all that share the newest one's trace, and the checks of models. */
  experiments?: readonly number[];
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
  const records = readRecords(store, options.experiments);
  return (await import('./page.js')).buildPage(store, records);
}
