// `--logformat`: whose format string it is shows in its fields.
import { toByteString } from '../../support/text.js';
import type { Format } from '../format.js';
import { squidTemplates } from '../formats/logformat.js';
import { always } from '../looks.js';
import { parseColumns } from '../tables/columns.js';
import { apacheTemplate } from './apache.js';
import { checkedParser } from './choices.js';
import { nginxTemplate } from './nginx.js';
import { firstOf, templateParser, valuesIn } from './parser.js';
import type { Template } from './template.js';

const SQUID_URL = /%["[#/']?[-\d.]*(?:\{[^}]*\})?(?:http::)?[<>]?r[up]/;
const APACHE_CODE = /^LogFormat\s+"|%[<>]?[rU](?![A-Za-z])|%\{[^}]*\}[iox]/;

function serverTemplate(line: string): Template | undefined {
  if (SQUID_URL.test(line)) return undefined;
  if (APACHE_CODE.test(line) && !line.startsWith('log_format')) return apacheTemplate(line);
  return /\$\{?[a-z]/i.test(line) ? nginxTemplate(line) : undefined;
}

/** Squid's `%tr` is whole milliseconds, and someone may have used it to describe another log. */
function secondsUnderMilliseconds(template: Template, sample: string[]): string[] {
  const at = template.slots.findIndex(({ role }) => role === 'elapsed');
  if (at < 0 || !always(valuesIn(template, sample).values[at], /^\d\.\d{3}$/)) return [];
  return [
    `${template.slots[at].name} is read as milliseconds, but its values look like seconds. ` +
      "If nginx wrote the log, give --logformat nginx's own log_format.",
  ];
}

export function formatString(line: string): Format {
  const format = { name: 'logformat', aliases: [] };
  const given = serverTemplate(toByteString(line.trim()));
  if (given === undefined) {
    const templates = squidTemplates(line);
    const parser = firstOf(templates.map(templateParser));
    const open: Format['open'] = (sample) => ({
      ...parser,
      warnings: [...(parser.warnings ?? []), ...secondsUnderMilliseconds(templates[0], sample)],
    });
    return { ...format, open };
  }
  const template = { ...given, open: true, emptyFields: true };
  // A format that cannot be read is refused before any file is opened.
  templateParser(template);
  return {
    ...format,
    open: (sample, { columns }) => checkedParser(template, sample, parseColumns(columns)),
  };
}
