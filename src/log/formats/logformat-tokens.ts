// Splits a `logformat` definition into fields and the text between them, as Squid does.
import { UsageError } from '../../support/errors.js';
import { quote } from '../../support/text.js';
import type { Encoding } from './squid-headers.js';

export interface Token {
  code: string;
  argument?: string;
  encoding: Encoding;
  /** The least width, or 0. */
  width: number;
  zeroPadded: boolean;
  /** The digits of a time's fraction, or the length at which text is cut. */
  precision?: number;
  /** The text between this field and the next. */
  follows: string;
}

/** A code ends where its name does, so `%<stB` is a size and the letter B. */
const NAMES = `
  % >a >p >A <a <p <A >h <h >v >la la >lp lp <la oa <lp ts tu tl tg tS tr <pt <tt dt >ha un ul us ui
  ue Hs >Hs <Hs <bs Ss Sh mt >rm >ru >rs >rd >rP >rp >rv rm ru rp rv rG <rm <ru <rs <rd <rP <rp <rv
  >st >sh <st <sH <sS <sh st et ea sn >eui >qos <qos >nfmark <nfmark >handshake err_code err_detail
  note credentials master_xaction byte ACL DATA DST EXT_LOG EXT_TAG EXT_USER IDENT LOGIN METHOD
  MYADDR MYPORT PATH PORT PROTO SRCEUI48 SRCEUI64 SRCPORT SRC TAG URI USER_CERTCHAIN USER_CERT`;
const NAMESPACES = 'adapt|icap|tls|ssl|proxy_protocol|transport';
const NAMES_IN_NAMESPACES = `
  all_trs sum_trs <last_h tt <A <service_name ru rm >st <st <bs >h <h tr tio to Hs bump_mode >sni
  >cert_subject >cert_issuer <cert_subject <cert_issuer <cert_errors <cert >connection_id`;
/** A code that is not listed, as from a later Squid, takes all the letters that follow. */
const ANY_NAME = '[<>]{0,2}[A-Za-z][A-Za-z_]*';

const longestFirst = (names: string): string =>
  names
    .trim()
    .split(/\s+/)
    .sort((a, b) => b.length - a.length)
    .join('|');

const FIELD = new RegExp(
  String.raw`%(?<mark>["[#/'])?-?(?<width>\d*)(?:\.(?<precision>\d+)?)?(?:\{(?<argument>[^}]*)\})?` +
    `(?:http::)?(?<code>(?:${NAMESPACES})::(?:${longestFirst(NAMES_IN_NAMESPACES)}|${ANY_NAME})` +
    `|${longestFirst(NAMES)}|(?:\\w+::)?${ANY_NAME})`,
  'y',
);

const MARKS: Record<string, Encoding> = {
  '"': 'quoted',
  '[': 'mime',
  '#': 'url',
  '/': 'shell',
  "'": 'raw',
};

/** A field without a mark is encoded by the quotes or brackets that it stands in. */
function encodingAfter(text: string, encoding: Encoding): Encoding {
  for (const character of text) {
    if (encoding === 'url' && '"['.includes(character)) encoding = MARKS[character];
    else if (character === (encoding === 'quoted' ? '"' : ']')) encoding = 'url';
  }
  return encoding;
}

function byteOf(argument = ''): string {
  const value = /^\d{1,3}$/.test(argument) ? Number(argument) : 0;
  if (value > 0 && value < 256 && value !== 10) return String.fromCharCode(value);
  throw new UsageError(
    `--logformat: %byte takes a number from 1 to 255, but not 10, which ends the line. It has ${quote(argument, 24)}.`,
  );
}

/** `start` is the text before the first field. */
export function tokenize(format: string): { start: string; tokens: Token[] } {
  const head = { follows: '' };
  const tokens: Token[] = [];
  let around: Encoding = 'url';
  for (let at = 0; at < format.length;) {
    const previous = tokens.at(-1) ?? head;
    const [text] = format.slice(at).split('%', 1);
    previous.follows += text;
    around = encodingAfter(text, around);
    if ((at += text.length) === format.length) break;

    FIELD.lastIndex = at;
    const groups: Partial<Record<string, string>> | undefined = FIELD.exec(format)?.groups;
    if (groups === undefined) {
      throw new UsageError(`--logformat: cannot read the field at ${quote(format.slice(at), 24)}.`);
    }
    at = FIELD.lastIndex;
    const { code = '', mark, width = '', precision } = groups;
    let { argument } = groups;
    if (argument === undefined && code !== '%') {
      argument = /^\{([^}]*)\}/.exec(format.slice(at))?.[1];
      if (argument !== undefined) at += argument.length + 2;
    }

    if (code === '%') previous.follows += '%';
    else if (code === 'byte') previous.follows += byteOf(argument);
    else {
      tokens.push({
        code,
        argument,
        encoding: mark === undefined ? around : MARKS[mark],
        width: Number(width),
        zeroPadded: width.startsWith('0'),
        precision: precision === undefined ? undefined : Number(precision),
        follows: '',
      });
    }
  }
  return { start: head.follows, tokens };
}
