// The options of every command that reads a log.
import { FORMAT_NAMES } from '../log/detect.js';
import type { FormatOptions } from '../log/format.js';
import { type OptionTable, under } from '../support/options.js';
import type { RuleOptions } from './rules.js';

const RULE_OPTIONS: OptionTable<keyof RuleOptions> = {
  requests: { value: 'which', help: 'cacheable or all', default: 'cacheable' },
  peer: {
    value: 'addresses',
    list: true,
    help: 'clients that are sibling caches; their lines are dropped',
  },
  keepQueries: { help: 'keep URLs that end in ?, where the proxy cut the query off' },
  from: { value: 'time', help: 'the first time to keep, such as 2026-03-01T09:00 (UTC)' },
  until: { value: 'time', help: 'the first time after that to leave out' },
  sample: { value: 'share', help: 'keep this share of the objects, and scale the caches to match' },
  user: { value: 'what', help: 'a client is an address or a login', default: 'address' },
  sizeRule: {
    value: 'rule',
    help: 'largest, or versions: a changed size is a new object',
    default: 'largest',
  },
  originTime: {
    value: 'rule',
    help: 'largest, median (of the misses), or a model such as 80ms+2MB/s',
    default: 'largest',
  },
};

export const FORMAT_OPTIONS: OptionTable<keyof FormatOptions> = {
  format: { value: 'name', help: FORMAT_NAMES.join(', '), otherwise: 'detected' },
  logformat: { value: 'line', help: 'the format string of Squid, nginx, Apache or varnishncsa' },
  columns: {
    value: 'map',
    list: true,
    help: 'columns, JSON keys or fields, such as url=Site+Path,size=4,elapsed=Wait:s',
  },
  dateOrder: { value: 'order', help: 'dmy or mdy, for dates such as 01/02/2026' },
  decimal: { value: 'mark', help: 'point or comma, for numbers such as 1.234' },
};

export const READ_OPTIONS = {
  ...under('Which lines are requests:', RULE_OPTIONS),
  ...under('How lines are read:', {
    ...FORMAT_OPTIONS,
    maxMalformed: {
      value: 'share',
      help: 'the share of lines that may be malformed',
      default: '5%',
    },
    strict: { help: 'allow no malformed line', conflicts: 'maxMalformed' },
    recursive: { help: "read a folder's subfolders too" },
  }),
};
