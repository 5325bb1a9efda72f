// The options of every command that reads a log.
import { FORMAT_NAMES } from '../log/detect.js';
import type { FormatOptions } from '../log/format.js';
import { type OptionTable, under } from '../support/options.js';
import type { RuleOptions } from './rules.js';

const RULE_OPTIONS: OptionTable<keyof RuleOptions> = {
  requests: { value: 'which', help: 'cacheable (successful GETs), or all', default: 'cacheable' },
  peer: {
    value: 'addresses',
    list: true,
    help: 'the addresses of sibling caches, whose requests are left out',
  },
  keepQueries: { help: 'keep URLs that end in ?, where the proxy cut the query off' },
  from: {
    value: 'time',
    help: 'leave out requests before this time, such as 2026-03-01T09:00 (UTC)',
  },
  until: { value: 'time', help: 'leave out requests at or after this time' },
  sample: {
    value: 'share',
    help: 'read only this share of the URLs, such as 10%, for a log too large for memory',
  },
  user: { value: 'what', help: 'what identifies a client: address or login', default: 'address' },
  sizeRule: {
    value: 'rule',
    help: 'if a URL is logged with several sizes: take the largest, or treat them as versions, each an object of its own',
    default: 'largest',
  },
  originTime: {
    value: 'rule',
    help: 'how long the origin takes to send an object: its largest logged time, the median of its misses, or a formula such as 80ms+2MB/s; a --proxy gets median',
    default: 'largest',
  },
};

export const FORMAT_OPTIONS: OptionTable<keyof FormatOptions> = {
  format: { value: 'name', help: FORMAT_NAMES.join(', '), otherwise: 'detected' },
  logformat: { value: 'line', help: 'the format string of Squid, nginx, Apache or varnishncsa' },
  columns: {
    value: 'map',
    list: true,
    help: 'which column or JSON key holds each field, such as url=Site+Path,size=4,elapsed=Wait:s',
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
