const CLOCK = String.raw`\d\d:\d\d:\d\d(?:[.,]\d{1,9})?`;
const STAMPS = [
  String.raw`[A-Za-z]{3} {1,2}\d\d? (?:\d{4} )?${CLOCK}`,
  String.raw`\d{4}-\d\d-\d\d[T ]${CLOCK}(?:Z|[+-]\d\d:?\d\d)?`,
  // journalctl's short-full, short-unix and short-monotonic
  String.raw`[A-Za-z]{3} \d{4}-\d\d-\d\d ${CLOCK} [\w+-]{1,6}`,
  String.raw`\d{10}\.\d{6}`,
  String.raw`\[ {0,8}\d{1,10}\.\d{6}\]`,
];
const WORD = '[^ ]{1,255}';
const TRADITIONAL = `(?:<\\d{1,3}>)?(?:${STAMPS.join('|')}) (?:${WORD} ){0,2}?${WORD}:[ \\t]`;
const FACILITY = String.raw`[[<](?:local[0-7]|daemon|user|syslog)[.:][a-z]{3,7}[\]>]`;
/** The host, the program and its pid, with no colon after them. */
const WITH_FACILITY = `(?:<\\d{1,3}>)?(?:${STAMPS.join('|')}) (?:${WORD} ){1,3}${FACILITY}:? (?![\\w()[\\]-]{1,64}: )`;
const STRUCTURED_DATA = String.raw`(?:-|(?:\[(?:[^\]\\]|\\.){0,2048}\]){1,16})`;
const RFC_5424 = `(?:<\\d{1,3}>1|1(?= \\d{4}-)) (?:${WORD} ){5}${STRUCTURED_DATA} (?:\xef\xbb\xbf)?`;
const PREFIX = new RegExp(`^[ \\t]{0,64}(?:${RFC_5424}|${WITH_FACILITY}|${TRADITIONAL})`);

/** A line without the prefix that syslog or journalctl gave it, if it has one. */
export function stripSyslog(line: string): string {
  return line.replace(PREFIX, '');
}
