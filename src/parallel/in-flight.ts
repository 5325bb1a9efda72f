/** The width can grow while no task ends, as when workers join a queue. */
const POLL_MS = 250;

/**
 * Does `work` for each item, with `width()` of them under way at a time. An item is taken from
 * the iterator only when it can start. The first failure is thrown without waiting for the others.
 */
export async function keepInFlight<T>(
  items: Iterator<T>,
  width: () => number,
  work: (item: T) => Promise<void>,
): Promise<void> {
  let running = 0;
  let failure: { error: unknown } | undefined;
  let wake = (): void => undefined;
  const timer = setInterval(() => wake(), POLL_MS);
  try {
    for (let more = true; ;) {
      if (failure !== undefined) throw failure.error;
      while (more && running < Math.max(1, width())) {
        const next = items.next();
        more = !next.done;
        if (next.done) break;
        running++;
        void work(next.value)
          .catch((error: unknown) => (failure ??= { error }))
          .finally(() => {
            running--;
            wake();
          });
      }
      if (running === 0) return;
      await new Promise<void>((resolve) => (wake = resolve));
    }
  } finally {
    clearInterval(timer);
  }
}
