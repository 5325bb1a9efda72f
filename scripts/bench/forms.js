// A native log's requests, written out again as other programs would log them.
import { closeSync, createReadStream, openSync, writeSync } from 'node:fs';
import { createInterface } from 'node:readline';

const AGENT = 'Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0';

function commonDate(time) {
  const [, day, month, year, clock] = new Date(1000 * time).toUTCString().split(' ');
  return `${day}/${month}/${year}:${clock} +0000`;
}

export const FORMS = {
  combined: {
    line: (r) =>
      `${r.client} - - [${commonDate(r.time)}] "${r.method} ${r.url} HTTP/1.1" ` +
      `${r.status} ${r.size} "-" "${AGENT}"`,
  },
  CSV: {
    header: 'time,elapsed_ms,client,result,status,size,method,url',
    line: (r) => [r.time, r.elapsed, r.client, r.result, r.status, r.size, r.method, r.url].join(),
  },
  '`--logformat`': {
    flags: ['--logformat', '%>a [%tl] %rm %ru %>Hs %<st %tr %Ss'],
    line: (r) =>
      [
        r.client,
        `[${commonDate(r.time)}]`,
        r.method,
        r.url,
        r.status,
        r.size,
        r.elapsed,
        r.result,
      ].join(' '),
  },
  'JSON Lines': {
    line: ({ time, elapsed, status, size, ...text }) =>
      JSON.stringify({
        time: new Date(Math.round(1000 * time)).toISOString(),
        ...text,
        status: Number(status),
        size: Number(size),
        elapsed_ms: Number(elapsed),
      }),
  },
};

export async function writeAs({ header, line }, nativePath, path) {
  const file = openSync(path, 'w');
  const lines = header === undefined ? [] : [header];
  const flush = () =>
    writeSync(
      file,
      lines
        .splice(0)
        .map((text) => `${text}\n`)
        .join(''),
    );
  for await (const text of createInterface({ input: createReadStream(nativePath) })) {
    const [time, elapsed, client, tag, size, method, url] = text.split(/ +/);
    const [result, status] = tag.split('/');
    if (lines.push(line({ time, elapsed, client, result, status, size, method, url })) > 10_000)
      flush();
  }
  flush();
  closeSync(file);
}
