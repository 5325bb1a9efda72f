// The session files here are invented.
import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { readTrace } from '../../src/index.js';
import { fromRoot, scratch, scratchFile } from '../helpers/files.js';

const convert = (...words) =>
  spawnSync(process.execPath, [fromRoot('examples/boston.js'), ...words], {
    cwd: scratch,
    encoding: 'utf8',
  });

test('sessions become one log in time order, without the hits in the browser', async () => {
  scratchFile(
    'good/101/Jan95/con7.ash.790000000',
    'ash 790000000 900000 "http://a.test/map?1,2" 100 1.5\n' +
      'ash 790000001 0 "http://a.test/" 0 0.0\n' +
      'ash 790000002 5 "http://a.test/two\nlines\r" 300 0.25\n',
  );
  scratchFile(
    'good/202/Jan95/con12.elm.790000000',
    'elm 790000000 95000 "http://b.test/x.gif" ALT="y" 200 2.000000\n',
  );
  scratchFile('good/202/Jan95/con13.elm.790000009', '');
  scratchFile('good/README', 'Not a session.');
  const { status, stdout } = convert('good');
  expect([status, ...stdout.split('\n')]).toEqual([
    0,
    'time,client,workstation,room,url,size,elapsed_s',
    '790000000.095000,u12,elm,202,"http://b.test/x.gif"" ALT=""y",200,2.000000',
    '790000000.900000,u7,ash,101,"http://a.test/map?1,2",100,1.5',
    '790000002.000005,u7,ash,101,http://a.test/two%0Alines%0D,300,0.25',
    '',
  ]);
  const trace = await readTrace(scratchFile('boston.csv', stdout));
  expect(trace.counts).toMatchObject({ requests: 3, clients: 2 });
  expect([...trace.originTimeMs]).toEqual([2000, 1500, 250]);
});

test.each([
  [[], /Usage/],
  [['missing'], /Cannot read the folder missing/],
  [['empty'], /empty has no session files/],
  [['cut'], /Record 2 of .*con1\.ash\.1 is not in the Boston format/],
])('%j is refused, and nothing is written', (words, message) => {
  scratchFile('empty/README', '');
  scratchFile('cut/101/Jan95/con1.ash.1', 'ash 1 2 "http://a.test/" 3 4\nash 5 6 "http://a');
  const { status, stdout, stderr } = convert(...words);
  expect([status, stdout, stderr]).toEqual([1, '', expect.stringMatching(message)]);
});
