// A finished chart. It stands apart so that the published types do not need those of Plot.
export interface Chart {
  /** A name such as `latency.svg`, which no other chart of the report has. */
  file: string;
  title: string;
  svg: string;
}
