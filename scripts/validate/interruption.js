/** Aborts, with the signal's name, when the process is asked to end. Caches must be ended first. */
export function interruption() {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(name, () => controller.abort(name));
  }
  return controller.signal;
}
