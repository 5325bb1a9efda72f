// From a native log to a trace, as whole processes.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folder, syntheticLog } from './inputs.js';
import { command, coopcache, millions, printTable, timeInTurns, script, times } from './measure.js';

const LINES = 2_500_000;
const AWK = '{u[$7]++;c[$3]++}END{print length(u)}';

export function benchParse() {
  const log = syntheticLog(LINES);
  const counted = ({ seconds, result }) => ({ seconds, result: result.trim() });
  const reader = (name) => () => counted(script('read-lines.js', name, log));
  const cli =
    (...args) =>
    () => {
      const { seconds, result } = coopcache(...args, '--json');
      const { lines, objects } = JSON.parse(result).trace;
      return { seconds, result: `${lines} ${objects}` };
    };
  const traceFile = join(folder, 'parsed.trace');
  const runs = timeInTurns(5, {
    awk() {
      const { seconds, result } = command('awk', [AWK, log]);
      return { seconds, result: `${LINES} ${result.trim()}` };
    },
    'readline-stream, a pattern and a Map': reader('readline-stream'),
    'split2, a pattern and a Map': reader('split2'),
    'Byte scanner, to a Trace': reader('scanner'),
    '`coopcache inspect`': cli('inspect', log),
    '`coopcache ingest`': cli('ingest', log, '-o', traceFile),
  });
  for (const [name, { result }] of Object.entries(runs)) {
    assert.equal(result, runs.awk.result, `${name} counts other lines or URLs than awk.`);
  }
  printTable(
    `Reading ${LINES.toLocaleString('en')} lines`,
    ['Reader', 'Seconds', 'Million lines a second', "Speed over awk's"],
    Object.entries(runs).map(([name, { seconds }]) => [
      name,
      seconds.toFixed(2),
      millions(LINES, seconds),
      times(runs.awk.seconds / seconds),
    ]),
  );
  return benchLoad(traceFile);
}

async function benchLoad(traceFile) {
  const { readTrace } = await import('../../dist/index.js');
  const fastest = async (work) => {
    let best = Infinity;
    for (let round = 0; round < 5; round++) {
      const start = performance.now();
      await work();
      best = Math.min(best, performance.now() - start);
    }
    return best;
  };
  const plain = await fastest(() => readFileSync(traceFile));
  const load = await fastest(() => readTrace(traceFile));
  console.log(
    `\nThe trace file loads in ${load.toFixed(0)} ms, ` +
      `${times(load / plain)} the time of reading its bytes (best of 5 each).`,
  );
}
