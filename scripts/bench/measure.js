import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

const POLL_MS = 25;

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const PROGRAM = here('../../dist/cli/main.js');

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** A running process's largest resident memory so far, or 0 where there is no /proc. */
function peakMb(pid) {
  try {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
  } catch {
    return 0;
  }
}

/** Measures a whole process. `input` is a stream for its standard input. */
export async function command(program, args, { input = 'ignore', cwd } = {}) {
  const start = performance.now();
  const child = spawn(program, args, { cwd, stdio: [input, 'pipe', 'pipe'] });
  let megabytes = 0;
  const poll = setInterval(() => (megabytes = Math.max(megabytes, peakMb(child.pid))), POLL_MS);
  const [[status], output, errors] = await Promise.all([
    once(child, 'close'),
    text(child.stdout),
    text(child.stderr),
  ]).finally(() => clearInterval(poll));
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed: ${errors}`);
  return { seconds: (performance.now() - start) / 1000, megabytes, output };
}

export const coopcache = (...args) => command(process.execPath, [PROGRAM, ...args]);

/** Medians. The programs take turns, so that a slow period of the machine affects them all. */
export async function inTurns(rounds, ...programs) {
  const runs = programs.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, program] of programs.entries()) runs[i].push(await program());
  }
  return runs.map((own) => ({
    ...own[0],
    seconds: median(own.map(({ seconds }) => seconds)),
    megabytes: median(own.map(({ megabytes }) => megabytes)),
  }));
}

export function printTable(title, headings, rows) {
  const lines = [headings, headings.map(() => '---'), ...rows].map(
    (row) => `| ${row.join(' | ')} |`,
  );
  console.log(`\n## ${title}\n\n${lines.join('\n')}`);
}

export const times = (ratio) => `${ratio.toFixed(2)}x`;
