// A process that reads a native log in one way, and prints its lines and distinct URLs.
import { createReadStream } from 'node:fs';
import { finished } from 'node:stream/promises';

const LINE = /^[\d.]+ +\d+ (\S+) \S+ \d+ \S+ (\S+) /;
const [reader, path] = process.argv.slice(2);

async function withMap(splitter) {
  const [urls, clients] = [new Map(), new Map()];
  let lines = 0;
  const count = (line) => {
    const [, client, url] = LINE.exec(line) ?? [];
    urls.set(url, (urls.get(url) ?? 0) + 1);
    clients.set(client, (clients.get(client) ?? 0) + 1);
    lines++;
  };
  await finished(createReadStream(path).pipe(splitter).on('data', count));
  return [lines, urls.size];
}

const READERS = {
  split2: async () => withMap((await import('split2')).default()),
  // The default pattern takes the unfinished line at the end of a chunk for a whole one.
  'readline-stream': async () =>
    withMap((await import('readline-stream')).default({ re: /.*\n|.+$/g })),
  async scanner() {
    const { counts } = await (
      await import('../../dist/trace/reading/read-trace.js')
    ).readTrace(path);
    return [counts.lines, counts.objects];
  },
};

console.log((await READERS[reader]()).join(' '));
