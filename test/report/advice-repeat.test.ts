import { expect, test } from 'vitest';
import { commandsIn, jsonOf, outputOf } from '../helpers/commands.js';
import { scratch, scratchFile } from '../helpers/files.js';
import { icpLog } from '../study/advice/logs.js';
import { reportOn } from './stored.js';

const log = icpLog();

test.each([
  '--caches 2 --seeds 1 --seed 7 --memory 8MB --peer-rtt 5ms',
  '--proxy none --size 1000,4000,2000 --seed 5,3 --no-charge-detours --warmup 10%',
  '--proxy squid --storage bytes --size 2KB/4KB --assign balanced --ttl 90min --evict gdsf',
])('one command repeats advise %s', async (flags) => {
  const db = `${scratch}/${flags.length}.db`;
  const first = await jsonOf('advise', log, ...flags.split(' '), '--threads', '1', '--db', db);
  const commands = commandsIn((await reportOn(db)).texts('#repeat pre').join('\n'));
  expect(commands).toHaveLength(1);
  const { summary, runs } = await jsonOf(...commands[0], '--threads', '1', '--no-db');
  expect({ summary, runs }).toEqual({ summary: first.summary, runs: first.runs });
});

test("a sweep's report has the warnings of its replays", async () => {
  const file = scratchFile(
    'roomy.json',
    JSON.stringify({ logs: [log], policy: 'icp', size: '1GB' }),
  );
  await outputOf('sweep', file, '--threads', '1', '--db', 'roomy.db');
  expect((await reportOn(`${scratch}/roomy.db`)).texts('.warnings li')).toContainEqual(
    expect.stringContaining('never filled'),
  );
});
