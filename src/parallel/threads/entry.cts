// Where every thread of a pool starts. Piscina loads this with `require`, and Node 20 aborts the
// whole process if a thread is ended while it requires an ES module. So the work is imported.
export = import('piscina').then(async ({ workerData }) => {
  const { work } = workerData as { work: string };
  return ((await import(work)) as { default: unknown }).default;
});
