import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function timed(work) {
  const start = performance.now();
  const result = work();
  return { seconds: (performance.now() - start) / 1000, result };
}

/** Times a whole process; the result is its standard output. */
export function command(program, args, options = {}) {
  return timed(() => {
    const child = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 28, ...options });
    if (child.status === 0) return child.stdout;
    throw new Error(`${program} ${args.join(' ')} failed: ${child.error ?? child.stderr}`);
  });
}

export const script = (path, ...args) => command(process.execPath, [here(path), ...args]);
export const coopcache = (...args) => script('../../dist/cli/main.js', ...args);

/** The programs take turns, so that a slow period of the machine affects them all. */
export function timeInTurns(rounds, programs) {
  const names = Object.keys(programs);
  const runs = Array.from({ length: rounds }, () => names.map((name) => programs[name]()));
  return Object.fromEntries(
    names.map((name, i) => [
      name,
      { seconds: median(runs.map((run) => run[i].seconds)), result: runs[0][i].result },
    ]),
  );
}

export function printTable(title, headings, rows) {
  const lines = [headings, headings.map(() => '---'), ...rows].map(
    (row) => `| ${row.join(' | ')} |`,
  );
  console.log(`\n## ${title}\n\n${lines.join('\n')}`);
}

export const times = (ratio) => `${ratio.toFixed(2)}x`;
export const millions = (count, seconds) => (count / seconds / 1e6).toFixed(2);
