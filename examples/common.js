// What the examples share. An argument scales their length: `node examples/outlier.js 0.1`.
import { generateTrace, replay } from 'coopcache';

const scale = Number(process.argv[2] ?? 1);

export const scaled = (requests) => Math.ceil(requests * scale);

/** A synthetic trace with a client for each cache, and a function that replays it. */
export async function experiment(workload, { requests, ...options }) {
  const trace = await generateTrace(workload, { ...options, requests: scaled(requests) });
  const usual = {
    caches: trace.counts.clients,
    assign: 'round-robin',
    warmup: '10%',
    seed: options.seed,
  };
  return async (more) => (await replay(trace, { ...usual, ...more })).runs;
}

/** Prints objects as a Markdown table. */
export function printTable(title, rows) {
  const show = (value) =>
    typeof value === 'number' && !Number.isInteger(value) ? value.toFixed(3) : value;
  const headings = Object.keys(rows[0]);
  const lines = [
    headings,
    headings.map(() => '---'),
    ...rows.map((row) => Object.values(row).map(show)),
  ];
  console.log(
    `${title} (synthetic)\n\n${lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}\n`,
  );
}
