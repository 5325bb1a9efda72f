// Which field of an unknown layout has which role, by its label, its values and its place. A field
// that could be two things is left unread with a warning, or the user is asked.
import { distinct, groupsOf, sum } from '../../support/collections.js';
import * as looks from '../looks.js';
import { CACHING_HEADERS, type Logging } from '../record.js';
import type { ChosenColumn } from '../tables/columns.js';
import { applyChoices, lacks } from '../templates/choices.js';
import type { Slot, Template } from '../templates/template.js';
import { giveRole } from '../templates/variables.js';
import { parseTime } from '../time.js';
import { durationMs, isBlank, UNIT_MS } from '../values.js';
import { type Field, Fields, subject } from './fields.js';
import type { Column } from './tokens.js';

const { always, filledIn, mostly, shareOf } = looks;

export interface Inferred {
  template: Template;
  /** What must be answered before the lines can be read. */
  question?: string;
  /** Some field was blank or zero throughout, and more lines may show what it is. */
  undecided: boolean;
}

const REQUEST = /^[A-Z_-]{3,20} \S.* [A-Z]{3,5}\/[\d.]{1,4}$|^GET \//;
const STATUS = /^(?:10[0-3]|20[0-8]|30[0-8]|4[0-59]\d|5[0-3]\d|000|009)$/;
const WHOLE = /^\d{1,15}$/;
const EPOCH = /^[12]\d{9}\.\d{3}$/;
const HTTP_DATE = /^[A-Z][a-z]{2}, .* GMT$/;
const NGINX_TAG = /^(?:HIT|MISS|EXPIRED|STALE|UPDATING|REVALIDATED|BYPASS)$/;
const VARNISH_TAG = /^(?:hit|miss|pass|pipe|synth|hitmiss|hitpass)$/;
const LANCACHE_SERVICE = /^(?:steam|wsus|epicgames|blizzard|riot|origin|uplay|xboxlive|sony)$/;
/** What tells a site from a login name such as `ann.lee`. */
const SITE = /\..+\.|\.(?:com|net|org|edu|gov|io|dev|app|test|example|local|lan|internal)(?::|$)/i;

const median = (numbers: number[]): number =>
  numbers.toSorted((a, b) => a - b)[numbers.length >> 1] ?? NaN;
const variety = ({ values }: Field): number => distinct(filledIn(values)).length;
const isAddresses = ({ values }: Field): boolean => mostly(values, looks.isAddress);

/** A client's port changes with every connection, and an upstream server's does not. */
function isUpstream(values: string[]): boolean {
  const ports = filledIn(values).map((value) => /^(?:[\d.]+|\[.*?\]):(\d+)/.exec(value)?.[1] ?? '');
  return !ports.includes('') && distinct(ports).length <= Math.max(1, ports.length / 50);
}

function agree([first, ...others]: Field[], key = (value: string): string => value): boolean {
  const same = (value: string, i: number): boolean =>
    isBlank(value) || isBlank(first.values[i]) || key(value) === key(first.values[i]);
  return others.every(({ values }) => values.every(same));
}

class Inference extends Fields {
  /** Whether the lines have a request, a date and a status. */
  run(): boolean {
    const request = this.fields.find(
      ({ open, values }) => open.endsWith('"') && shareOf(values, REQUEST) >= 0.5,
    );
    const dates = this.fields.filter(({ values }) => this.holdsTimes(values));
    const date = dates.find(({ open }) => open === '[') ?? dates.at(0);
    if (request === undefined || date === undefined) return false;
    giveRole(request, 'request');
    applyChoices(this.fields, this.chosen);
    this.take('time', this.finerTime(date) ?? date);
    this.findResult();
    this.findStatus(request);
    this.findHeaders();
    this.findElapsed();
    this.findClient(date, request);
    this.findHost(date);
    this.findSize(request);
    this.findMicroseconds();
    if (this.fields.some(({ values }) => shareOf(values, LANCACHE_SERVICE) > 0.5)) {
      this.take('range', this.free(looks.looksLikeRanges)[0]);
    }
    this.warnOfUnread();
    return this.has('status') || this.question !== undefined || !this.isOpen('status');
  }

  get logging(): Partial<Logging> {
    const [tags, times] = [this.valuesOf('result'), this.valuesOf('elapsed')];
    if (always(tags, /^(?:TCP|UDP|NONE)/)) {
      return { writer: 'squid', timeIs: 'end', countsHeaders: true };
    }
    // varnishncsa puts the host into the request line.
    if (shareOf(this.valuesOf('request'), /^\w+ \//) < 0.5) {
      return always(tags, VARNISH_TAG) ? { writer: 'varnish' } : {};
    }
    const timed = always(times, /\.\d{3}(?!\w)/);
    const nginx = timed || (times.length === 0 && always(tags, NGINX_TAG));
    if (nginx) return { writer: 'nginx', timeIs: 'end' };
    return always(tags, VARNISH_TAG) ? { writer: 'varnish' } : {};
  }

  private holdsTimes(values: string[]): boolean {
    const isTime = (value: string): boolean =>
      (value.includes(':') || EPOCH.test(value)) && parseTime(value) !== undefined;
    return shareOf(values.slice(0, 20), isTime) >= 0.5;
  }

  /** nginx's `$msec` beside its `$time_local`. */
  private finerTime(date: Field): Field | undefined {
    const dateMs = parseTime(date.values[0]) ?? NaN;
    return this.fields.find(
      ({ label, values }) =>
        shareOf(values, label === 'msec' ? /^[\d.]{13,14}$/ : EPOCH) === 1 &&
        Math.abs((parseTime(values[0]) ?? NaN) - dateMs) < 1000,
    );
  }

  private findResult(): void {
    const [named] = this.labelled('result', looks.looksLikeTags);
    const all = this.fields.filter(({ role, values }) => !role && looks.looksLikeTags(values));
    if (named !== undefined || agree(all, (tag) => tag.toLowerCase())) {
      this.take('result', named ?? all[0]);
    } else this.takeWithDoubt('result', "the cache's tag", all);
  }

  /** An upstream server's status is blank on a hit. */
  private findStatus(request: Field): void {
    const isStatus = (values: string[]): boolean => shareOf(values, STATUS) >= 0.9;
    this.take('status', this.labelled('status', isStatus)[0]);
    const all = this.free(isStatus);
    const [fullest] = all.toSorted((a, b) => shareOf(b.values, WHOLE) - shareOf(a.values, WHOLE));
    const next = all.find(({ at }) => at === request.at + 1);
    if (agree(all) && fullest !== undefined) {
      this.take('status', next?.values.some(isBlank) === false ? next : fullest);
    } else if (next !== undefined) this.take('status', next);
    else if (all.length > 1) this.ask('status', 'the status', all);
    else
      this.take(
        'status',
        this.free((values) => always(values, /^\d{3}$/)).find(({ at }) => at === request.at + 1),
      );
  }

  /** Without labels, only some headers can be told from each other and from the request's. */
  private findHeaders(): void {
    for (const name of CACHING_HEADERS) this.take(name, this.labelled(name)[0]);
    const statuses = this.valuesOf('status');
    const inMostReplies = (values: string[]): boolean =>
      shareOf(
        values.filter((_, i) => statuses[i] === '200'),
        isBlank,
      ) < 0.5;
    const only = (test: (values: string[]) => boolean): Field | undefined => {
      const all = this.free(test);
      return agree(all) ? all[0] : undefined;
    };
    const ofReplies = /\b(?:public|private|immutable|s-maxage=|max-age=[1-9])/;
    const directives = /^(?:[a-z-]+(?:=[^,]*)?(?:, ?|$))+$/i;
    const isCacheControl = (values: string[]): boolean =>
      mostly(values, directives) && shareOf(values, ofReplies) > 0;
    const isEtag = (values: string[]): boolean =>
      mostly(values, /^(?:W\/)?(?:\\x22|\\?").*(?:\\x22|")$/) && inMostReplies(values);
    this.take('cache-control', only(isCacheControl));
    this.take('etag', only(isEtag));
    this.take(
      'content-range',
      only((values) => always(values, /^bytes (?:\d+-\d+|\*)\/(?:\d+|\*)$/)),
    );
  }

  /** The whole request takes longer than any part of it, and has a time on a hit too. */
  private findElapsed(): void {
    const timed = [...this.labelled('elapsed'), ...this.free(() => true)].filter(
      ({ unitMs, values }) => unitMs !== undefined && always(values, /^[\d-]/),
    );
    const whole = timed.filter(({ values }) => !values.some(isBlank));
    const total = ({ values, unitMs = 1 }: Field): number =>
      sum(values.map((value) => durationMs(value, unitMs)));
    const candidates = whole.length > 0 ? whole : timed;
    // nginx's clocks differ by a few milliseconds, so a label outranks the sums.
    const named =
      candidates.at(0)?.label === undefined || whole.length === 0 ? [] : [candidates[0]];
    this.take('elapsed', [...named, ...candidates.toSorted((a, b) => total(b) - total(a))][0]);
  }

  /** The Common Log Format has the client, a dash and the user before the date. */
  private findClient(date: Field, request: Field): void {
    this.take('client', this.labelled('client', (values) => mostly(values, looks.isAddress))[0]);
    this.take('user', this.labelled('user')[0]);
    const [usual, ident, user] = [3, 2, 1].map(
      (back): Field | undefined => this.fields[date.at - back],
    );
    const common =
      usual && ident && date.at < request.at && (date.at === 3 || ident.values.every(isBlank));
    // A user's name may be several words.
    const words = this.fields.slice(2, date.at).every(({ values }) => always(values, /^[^\d.]+$/));
    if (!common && date.at > 3 && words && this.fields[1].values.every(isBlank)) {
      this.take('client', this.fields[0]);
    }
    if (common && isAddresses(usual)) this.take('client', usual);

    const addresses = this.free((values) => mostly(values, looks.isAddress) && !isUpstream(values));
    const early = addresses.filter(({ at }) => at < request.at);
    const isName = addresses.length === 0 || (usual && !always(usual.values, WHOLE));
    if (
      common &&
      isName &&
      early.length === 0 &&
      !usual.role &&
      !usual.label &&
      ident.values.every(isBlank)
    ) {
      const doubtful = addresses.length > 0 && looks.looksLikeHosts(usual.values);
      if (!doubtful) this.take('client', usual);
      else if (variety(usual) < variety(addresses[0]) && mostly(usual.values, SITE)) {
        this.takeWithDoubt('client', 'the client', [addresses[0], usual]);
      } else this.takeWithDoubt('client', 'the client', [usual, addresses[0]]);
    }
    const candidates = (early.some((field) => variety(field) > 1) ? early : addresses).sort(
      (a, b) => variety(b) - variety(a),
    );
    if (agree(candidates)) this.take('client', candidates[0]);
    else this.takeWithDoubt('client', 'the client', candidates);

    const isSite = (values: string[]): boolean =>
      shareOf(values, SITE) >= 0.9 && looks.looksLikeHosts(values);
    if (
      common &&
      usual.role === 'client' &&
      user &&
      !user.label &&
      !isSite(user.values) &&
      !isAddresses(user)
    ) {
      this.take('user', user);
    }
  }

  private findHost(date: Field): void {
    this.take('host', this.labelled('host', (values) => filledIn(values).length > 0)[0]);
    // Apache's vhost_combined starts with `host:port`, whatever the host.
    if (date.at === 4 && always(this.fields[0].values, /^[^:]+:\d+$/) && this.has('client')) {
      this.take('host', this.fields[0]);
    }
    if (!this.lacks('host')) return;
    const all = this.free(
      (values) => looks.looksLikeHosts(values) && shareOf(values, isBlank) < 0.2,
    );
    // A name that never changes may be the machine's own.
    const varied = all.filter((field) => variety(field) > 1);
    const sameSite = (value: string): string => value.toLowerCase().replace(/:\d+$/, '');
    if (agree(varied, sameSite)) this.take('host', varied[0] ?? all[0]);
    else this.ask('host', "the site's name", varied);
  }

  private wholeNumbers(): Field[] {
    return this.free((values) => always(values, WHOLE) && shareOf(values, STATUS) < 0.9);
  }

  /** The share of the repeated objects whose whole replies have one value, as they have one size. */
  private steadyShare({ values }: Field, hosts: string[]): number {
    const [requests, statuses] = [this.valuesOf('request'), this.valuesOf('status')];
    const whole = [...values.keys()].filter((i) => statuses[i] === '200');
    const repeated = groupsOf(whole, (i) => [hosts[i], requests[i]]).filter(
      ({ length }) => length > 1,
    );
    const steady = repeated.filter((group) => group.every((i) => values[i] === values[group[0]]));
    return steady.length / repeated.length;
  }

  private followsUrl(field: Field): boolean {
    return this.steadyShare(field, this.valuesOf('host')) >= 0.5;
  }

  private findSize(request: Field): void {
    this.take('size', this.labelled('size', (values) => always(values, WHOLE))[0]);
    const status = this.fields.find(({ role }) => role === 'status');
    const numbers = this.wholeNumbers();
    const next = numbers.find(({ at }) => at - 1 === status?.at);
    if (next !== undefined && (status?.at === request.at + 1 || numbers.length === 1)) {
      const rival = numbers.find(({ at }) => at === next.at + 1);
      const larger = (field: Field): boolean =>
        sum(filledIn(field.values).map(Number)) > 2 * sum(filledIn(next.values).map(Number));
      if (rival && this.followsUrl(rival) && larger(rival)) {
        this.takeWithDoubt('size', "the reply's size", [next, rival]);
      }
      return this.take('size', next);
    }
    const steady = numbers.filter((field) => this.followsUrl(field) && variety(field) > 1);
    const beside = ({ at }: Field): boolean =>
      [request, status].some((other) => other && Math.abs(other.at - at) === 1);
    if (steady.length > 0 && agree(steady)) this.take('size', steady[0]);
    else if (numbers.length === 1 && beside(numbers[0])) this.take('size', numbers[0]);
    else if (numbers.length > 0) this.ask('size', "the reply's size", numbers);
    else {
      const usual = this.free((values) => shareOf(values, /^(?:\d+|-1?)$/) === 1);
      this.take(
        'size',
        usual.find(({ at }) => at - 1 === status?.at),
      );
    }
  }

  /**
   * varnishncsa's `%D`. In milliseconds its hits would be near 0, and a number that is no time would
   * not be smaller on hits.
   */
  private findMicroseconds(): void {
    const tags = this.valuesOf('result');
    if (!always(tags, VARNISH_TAG)) return;
    const fitting = this.wholeNumbers().filter(({ values }) => {
      const [hit, miss] = [true, false].map((wanted) =>
        median(values.filter((_, i) => (tags[i] === 'hit') === wanted).map(Number)),
      );
      return hit >= 20 && miss >= Math.max(1000, 2 * hit) && !this.counts(values);
    });
    if (fitting.length !== 1 || this.followsUrl(fitting[0]) || !this.isOpen('elapsed')) return;
    fitting[0].unitMs = UNIT_MS.us;
    this.take('elapsed', fitting[0]);
  }

  /** Whether the numbers count requests or connections. */
  private counts(values: string[]): boolean {
    const rises = values.filter((value, i) => Number(value) > Number(values[i - 1])).length;
    return values.length > 10 && rises > 0.9 * (values.length - 1);
  }

  private lacks(field: looks.Telling): boolean {
    const values = this.fields.map((each) => each.values);
    return this.isOpen(field) && lacks(this.fields, values, field);
  }

  /** A site may go by an address or one word. It shows where one path has one size for each value. */
  private partsObjects(field: Field): boolean {
    const size = this.fields.find(({ role }) => role === 'size');
    const isName = always(field.values, /^(?!\d+(?:\.\d+)?$)[\w.:-]+$/);
    if (!size || !isName || variety(field) > field.values.length / 4) return false;
    return this.steadyShare(size, []) < 0.9 && this.steadyShare(size, field.values) === 1;
  }

  private warnOfUnread(): void {
    const numbers = [
      ...this.wholeNumbers().filter((field) => !this.followsUrl(field) || variety(field) === 1),
      ...this.free((values) => always(values, /^\d{1,8}\.\d+$/)),
      ...this.labelled('elapsed', (values) => always(values, /^[\d.]+$/)),
    ].filter(
      (field) =>
        !this.counts(field.values) &&
        (variety(field) > 1 || always(field.values, /^[0.]+$/) || field.values.length === 1),
    );
    for (const field of this.fields.filter(({ role }) => role === undefined)) {
      const { label = '', name, values } = field;
      const seeming = numbers.includes(field) ? 'elapsed' : looks.resemblance(label, values);
      const kind = seeming ?? (this.partsObjects(field) ? 'host' : undefined);
      if (kind !== undefined && this.lacks(kind)) {
        this.warnings.push(
          `${looks.unreadWarning(subject(field), name, kind)} Or give the log's format with --logformat.`,
        );
      } else if (label === '' && mostly(values, HTTP_DATE)) {
        this.warnings.push(
          `${subject(field)} looks like an HTTP header, but nothing says which, so it is not ` +
            "read. To read it, give the log's format with --logformat.",
        );
      }
    }
  }
}

export function inferRoles(
  columns: Column[],
  chosen: readonly ChosenColumn[],
): Inferred | undefined {
  const inference = new Inference(columns, chosen);
  if (!inference.run()) return undefined;
  const { fields, warnings, question, logging } = inference;
  const size = fields.findIndex(({ role }) => role === 'size');
  // The ident, the referer and the agent of a combined line are often blank.
  const isUsual = ({ at, open }: Field): boolean =>
    fields[at + 1]?.role === 'user' || (open === '"' && at > size && at <= size + 2);
  const unknown = (field: Field): boolean => !field.role && field.values.every(isBlank);
  const slots = fields.map((field): Slot => {
    const { name, role, unitMs, pattern, decode, follows } = field;
    const watched = unknown(field) && (!isUsual(field) || field.open === '');
    return { name, role, unitMs, pattern, decode, follows, watched };
  });
  const squidTags = logging.writer === 'squid';
  return {
    template: {
      start: columns[0].open,
      slots,
      logging,
      warnings,
      emptyFields: columns.some(({ values }) => values.includes('')),
      adjust: squidTags
        ? (record) => void ([record.result, record.hierarchy] = record.result?.split(':') ?? [])
        : undefined,
    },
    question,
    undecided: fields.some(
      (field) =>
        !isUsual(field) &&
        field.role !== 'user' &&
        field.values.every((value) => /^[-0.]*$/.test(value)),
    ),
  };
}
