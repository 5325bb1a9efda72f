// Apache's `LogFormat` and varnishncsa's `-F`, which share their codes, as a template.
import { usualCase } from '../formats/squid-headers.js';
import { CACHING_HEADERS } from '../record.js';
import { requireDate, strftimePattern } from '../strftime.js';
import { UNIT_MS } from '../values.js';
import { DATE } from './patterns.js';
import { assignRoles, type Slot, slotOf, type Template, type Vocabulary } from './template.js';
import { finished, splitFormat, withSpacedHeaders } from './variables.js';

const codes = (names: string): string[] => names.split(' ').map((name) => `%${name}`);
const STRFTIME = '%{strftime}t';

/** A code's argument is in lower case here. */
const VOCABULARY: Vocabulary = {
  request: codes('r'),
  url: codes('U'),
  query: codes('q'),
  host: codes('{host}i V v'),
  method: codes('m'),
  time: [...codes('{usec}t {msec}t {sec}t'), STRFTIME, '%t'],
  fraction: codes('{msec_frac}t {usec_frac}t'),
  elapsed: codes('D {us}T {ms}T {varnish:time_firstbyte}x T {s}T'),
  client: codes('h a {c}a {c}h {x-real-ip}i {x-forwarded-for}i'),
  user: codes('u'),
  size: codes('b B O'),
  status: codes('>s s <s'),
  result: codes('{varnish:handling}x {varnish:hitmiss}x {x-cache}o {cache-status}e'),
  ...Object.fromEntries(CACHING_HEADERS.map((name) => [name, codes(`{${name}}o`)])),
};

const UNITS: Partial<Record<string, number>> = {
  '%D': UNIT_MS.us,
  '%{us}T': UNIT_MS.us,
  '%{ms}T': UNIT_MS.ms,
  '%T': UNIT_MS.s,
  '%{s}T': UNIT_MS.s,
  '%{varnish:time_firstbyte}x': UNIT_MS.s,
  '%{msec_frac}t': UNIT_MS.ms,
  '%{usec_frac}t': UNIT_MS.us,
};

const CODE = /%(?:%|([<>]?)!?[\d,]*([<>]?)(?:\{([^}]*)\})?([<>]?)(\^[a-zA-Z]{2}|[a-zA-Z]))/g;
const IN_QUOTES = String.raw`"((?:[^"\\]|\\[^])*)"`;
const DIRECTIVE = new RegExp(String.raw`^(?:LogFormat|CustomLog\s+\S+)\s+${IN_QUOTES}`, 'i');
const OPTION = new RegExp(String.raw`(?:^|\s)-F\s*(?:'([^']*)'|${IN_QUOTES})`);
const WHOLE = new RegExp(`^(?:'([^']*)'|${IN_QUOTES})$`);

function definitionIn(text: string): string {
  const line = text.replace(/\\\r?\n/g, '');
  const groups = (DIRECTIVE.exec(line) ?? OPTION.exec(line) ?? WHOLE.exec(line))?.slice(1);
  const format = groups?.find((group?: string) => group !== undefined) ?? line;
  // A systemd unit doubles each percent sign.
  const single = /%%[rU]/.test(format) ? format.replaceAll('%%', '%') : format;
  return single
    .replace(/\\n$/, '')
    .replace(/\\(["\\t])/g, (_, letter: string) => (letter === 't' ? '\t' : letter));
}

/** Apache's mod_cache writes a sentence. */
function cacheStatusTag(sentence: string): string {
  if (/^conditional cache hit/.test(sentence)) return 'REVALIDATED';
  return /^cache (hit|miss)/.exec(sentence)?.[1] ?? sentence;
}

export function apacheTemplate(text: string): Template {
  const clocks: string[] = [];
  const { start, slots } = splitFormat(definitionIn(text), CODE, (match) => {
    if (match[0] === '%%') return '%';
    const letter = match[5];
    const argument =
      (letter === 't' ? match.at(3)?.replace(/^(?:begin|end):?/, '') : match[3]) ?? '';
    if (letter === 't' && argument.includes('%')) {
      clocks.push(argument);
      return { name: STRFTIME };
    }
    const side = letter === 's' ? match[1] + match[2] + match[4] : '';
    const name = `%${side}${argument === '' ? '' : `{${argument.toLowerCase()}}`}${letter}`;
    const spaced = /^%(?:U|\{(?:user-agent|cookie|cache-status|x-cache)\})/.test(name);
    return { name, unitMs: UNITS[name], spaced };
  });
  assignRoles(slots, VOCABULARY);
  setTimePatterns(slots, clocks);
  withSpacedHeaders(slots);
  const result = slotOf(slots, 'result');
  if (result?.name === '%{cache-status}e') result.decode = cacheStatusTag;

  const template = finished(
    {
      start,
      slots,
      logging: {
        writer: /varnish|\{(?:VSL|VCL_Log):|(?:^|\s)-F/i.test(text) ? 'varnish' : null,
        timeIs: /%\{end[:}]/.test(text) && !/%t|%\{begin/.test(text) ? 'end' : 'start',
        countsHeaders: slotOf(slots, 'size')?.name === '%O',
      },
    },
    '%r or %U',
    ['%U'],
  );
  const elapsed = slotOf(slots, 'elapsed');
  if (elapsed?.name === '%T' || elapsed?.name === '%{s}T') {
    template.warnings?.push('%T counts whole seconds, so shorter times are lost. %D has them.');
  }
  return template;
}

/** A time may be spread over several codes, as in `%{%F %T}t.%{msec_frac}t %{%z}t`. */
function setTimePatterns(slots: Slot[], clocks: string[]): void {
  const read = slotOf(slots, 'time')?.name === STRFTIME;
  const named = new Set<string>();
  slots
    .filter(({ name }) => name === STRFTIME)
    .forEach((slot, i) => (slot.pattern = strftimePattern(clocks[i], read ? named : undefined)));
  if (read) requireDate(clocks.join(' '), named);
  for (const slot of slots) {
    if (/^%\{[mu]?sec\}t$/.test(slot.name)) slot.pattern = String.raw`\d{1,19}`;
    if (slot.name !== '%t') continue;
    slot.pattern = String.raw`\[(?:${DATE})\]`;
    slot.decode = (stamp) => stamp.slice(1, -1);
  }
}

/** The argument of varnishncsa's `-F` whose log is read, headers and all, with no option. */
export const VARNISHNCSA_FORMAT = [
  '%h %l %u %t "%r" %s %b "%{Referer}i" "%{User-agent}i"',
  'host="%{Host}i" msec=%{msec}t elapsed_us=%D cache=%{Varnish:handling}x',
  ...CACHING_HEADERS.map((name) => `${name}="%{${usualCase(name)}}o"`),
].join(' ');
