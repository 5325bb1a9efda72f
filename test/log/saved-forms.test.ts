import { describe, expect, test } from 'vitest';
import { column, native, read, SAMPLES, spelledOut, text } from './logs.js';

const utf16 = (content) => Buffer.from(content, 'utf16le');
const windows = (lines) => `${lines.join('\r\n')}\r\n`;
const prefixed = (prefix) => (lines) => lines.map((line) => prefix + line);

const FORMS = {
  'as it is': text,
  'leading blanks': prefixed('  '),
  'trailing blanks': (lines) => lines.map((line) => `${line}  `),
  'tabs between fields': (lines) => lines.map((line) => line.replace(/ +/g, '\t')),
  CRLF: windows,
  'CR CR LF': (lines) => lines.join('\r\r\n'),
  CR: (lines) => lines.join('\r'),
  'blank lines': (lines) => `\n${lines.join('\n\n \n')}\n\n`,
  'no final newline': (lines) => lines.join('\n'),
  'a DOS end-of-file mark': (lines) => `${windows(lines)}\x1a`,
  'a byte-order mark': (lines) => `\ufeff${windows(lines)}`,
  'UTF-16 from PowerShell': (lines) => utf16(`\ufeff${windows(lines)}`),
  'UTF-16 big-endian': (lines) => utf16(`\ufeff${text(lines)}`).swap16(),
  'UTF-16 without a mark': (lines) => utf16(text(lines)),
  comments: (lines) => ['# from gw, 3 March', ...lines.slice(0, 2), '#', ...lines.slice(2)],
  'a title': (lines) => ['Proxy log for 3 March 2026', '==========', ...lines],
  'NULs left by truncating an open log': (lines) => '\0'.repeat(300_000) + text(lines),
  syslog: prefixed('Mar  3 10:15:01 gw (squid-1): '),
  'syslog with a priority': prefixed('<134>Mar  3 10:15:01 (squid-1)[412]: '),
  rsyslog: prefixed('2026-03-03T10:15:01.123456+01:00 gw squid[412]: '),
  'RFC 5424': prefixed('<134>1 2026-03-03T10:15:01.003Z gw squid 412 - - '),
  'RFC 5424 with data': prefixed('<134>1 2026-03-03T10:15:01Z gw squid - - [a@1 b="c d"] '),
  journalctl: (lines) => [
    '-- Logs begin at Tue 2026-03-03 10:00:00 UTC. --',
    ...prefixed('Mar 03 10:15:01 gw squid[412]: ')(lines),
  ],
  'journalctl short-iso': prefixed('2026-03-03T10:15:01+0100 gw squid[412]: '),
  'journalctl short-unix': prefixed('1772532901.000123 gw squid[412]: '),
  'journalctl short-full': prefixed('Tue 2026-03-03 10:15:01 CET gw squid[412]: '),
};

describe.each(SAMPLES)('$format', ({ format, lines, expected }) => {
  test.each(Object.entries(FORMS))('%s', async (_, save) => {
    const trace = await read(save(lines), { strict: true });
    expect(spelledOut(trace)).toEqual(expected);
    expect(trace.input.files[0].format).toBe(format);
  });
});

test('blank, comment and title lines count as skipped', async () => {
  const { counts } = await read(['Title', '# note', '', native(), ' ']);
  expect(counts).toMatchObject({ lines: 5, requests: 1, malformed: 0 });
  expect(counts.skipped).toEqual({ header: 1, comment: 1, blank: 2 });
});

describe.each(SAMPLES.slice(0, 4))('$format', ({ lines }) => {
  test('Latin-1 bytes keep two URLs apart', async () => {
    const urls = ['http://a.test/caf\xe9', 'http://a.test/caf\xe8', 'http://a.test/caf\xc3\xa0'];
    const changed = urls.map((url) => lines.at(-1).replace('http://a.test/', url));
    const trace = await read(Buffer.from(text([...lines, ...changed]), 'latin1'));
    expect(column(trace, 'url').slice(-3)).toEqual(urls);
  });
});

test('a URL is the same in UTF-16 and in UTF-8', async () => {
  const content = text([native({ url: 'http://a.test/日本語😀' })]);
  expect(spelledOut(await read(utf16(`\ufeff${content}`)))).toEqual(
    spelledOut(await read(content)),
  );
});

test('quoted CSV files joined with cat keep their rows', async () => {
  const file = '\ufeff"url","size"\r\n"/a","5"\r\n';
  const { counts } = await read(file + file, { strict: true });
  expect(counts).toMatchObject({ requests: 2, skipped: { header: 2 } });
});
