// What to try when no line of a file can be read, by what its lines look like.
import { shareOf } from './looks.js';
import { isServerMessage } from './messages.js';

const FORMAT_STRING =
  "Give the server's format string with --logformat: nginx's log_format, Apache's LogFormat, " +
  "varnishncsa's -F or Squid's logformat.";

/** A user agent has commas and semicolons of its own. */
function looksLikeRow(line: string): boolean {
  if (/^[a-z_]+:[^\t]*\t[a-z_]+:/.test(line)) return false;
  const bare = line.slice(0, 4000).replace(/"[^"]*"|\([^)]*\)/g, 'x');
  const cells = Math.max(...[',', ';', '\t', '|'].map((mark) => bare.split(mark).length));
  return cells > 1 && (cells > bare.split(/ +/).length / 3 || !/\b(?:GET|POST) /.test(line));
}

/** `refusal` is why a format that nearly fits could not read the lines. */
export function wayOut(
  lines: readonly string[],
  refusal: string | undefined,
  hasFormatString: boolean,
): string {
  const first = lines.find((line) => !line.startsWith('#') && !isServerMessage(line)) ?? '';
  if (refusal?.startsWith('--columns') && !looksLikeRow(first)) return refusal;
  if (shareOf(lines, isServerMessage) > 0.9) {
    return "These are a server's own messages. Its access log is another file.";
  }
  if (hasFormatString) {
    return 'Check that --logformat is the format that wrote this file, or leave it out.';
  }
  if (/^\s*(?:\[\s*(?:\{|$)|\{\s*$)/.test(first)) {
    return "JSON is read with one object on each line; jq -c '.[]' rewrites an array that way.";
  }
  if (/haproxy\[|(?:^| )\S{1,64}:\d+ \[\d\d\/\w{3}\/[\d:]+\.\d{3}\] /.test(first)) {
    return "This looks like HAProxy's log, which is read as `option httplog` writes it, in `mode http`.";
  }
  const isTable =
    looksLikeRow(first) || first.startsWith('{') || /^#Fields:/im.test(lines.join('\n'));
  if (refusal !== undefined && isTable) return `As a table: ${refusal}`;
  if (/TCP_[A-Z]|HIER_/.test(first)) {
    return 'For a custom Squid format, pass its line from squid.conf with --logformat.';
  }
  return refusal === undefined || /\b(?:GET|POST) /.test(first)
    ? FORMAT_STRING
    : `As a table: ${refusal}`;
}
