// Temporary files, and their removal when the process is stopped.
import { rmSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';

/** A scheduler sends the second, and a lost terminal the third. */
export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const existing = new Set<string>();
let signals: readonly NodeJS.Signals[] = [];

/** For the command line. The library leaves signals to the program that calls it. */
export function removeTemporariesOnSignals(): void {
  signals = STOP_SIGNALS;
}

/**
 * A signal that came while the thread was busy would be lost if its handler were removed now.
 * Signals are read once in a turn of the event loop, and this spans a whole turn.
 */
export async function hearPendingSignals(): Promise<void> {
  await setImmediate();
  await setImmediate();
}

function remove(path: string): void {
  try {
    rmSync(path, { force: true, recursive: true });
  } catch {
    // The failure that left the file there is the one to report.
  }
}

function removeAll(): void {
  existing.forEach(remove);
}

function stop(signal: NodeJS.Signals): void {
  // Another handler decides when the process ends, and `exit` then removes the files.
  if (process.listenerCount(signal) > 1) return;
  removeAll();
  process.off(signal, stop);
  process.kill(process.pid, signal);
}

function listen(method: 'on' | 'off'): void {
  process[method]('exit', removeAll);
  for (const signal of signals) process[method](signal, stop);
}

/**
 * Removes the file or folder at `path` when `work` ends or the process does. Signals are handled
 * only meanwhile, and wait for the event loop, so `work` must not keep the thread busy for long.
 */
export async function whileTemporary<T>(path: string, work: () => Promise<T>): Promise<T> {
  if (existing.size === 0) listen('on');
  existing.add(path);
  try {
    return await work();
  } finally {
    remove(path);
    if (signals.length > 0) await hearPendingSignals();
    existing.delete(path);
    if (existing.size === 0) listen('off');
  }
}
