// A model's results as text and as rows.
import { type Row, type Section, show } from '../../model/cells.js';
import type { Check } from '../../model/check.js';
import { ENOUGH_FULL } from '../../model/fit/age.js';
import type { Fit } from '../../model/fit/fit.js';
import { type ModelName, MODELS } from '../../model/registry.js';
import type { ModelResult } from '../../model/run.js';
import type { Rows, Value } from '../../store/types.js';
import { distinct, leastBy } from '../../support/collections.js';
import { formatCount, formatPercent, plural, splitCamelCase } from '../../support/text.js';
import { formatChange, paragraphs, renderFacts, renderTable } from './table.js';
import { wrap, wrapCommand } from './wrap.js';

/** The objects' keys become the headings. */
function grid(rows: readonly Row[]): string {
  return renderTable(
    distinct(rows.flatMap(Object.keys)).map((heading, i) => ({
      heading,
      align: i === 0 ? 'left' : 'right',
      cell: (row: Row) => show(row[heading]),
    })),
    rows,
  );
}

/** Labelled figures, without those that do not apply. */
function facts(figures: Row): string | undefined {
  const known = Object.entries(figures).filter(([, cell]) => show(cell) !== '-');
  return known.length === 0
    ? undefined
    : renderFacts(known.map(([label, cell]) => [label, show(cell)]));
}

function renderSection(section: Section): string | false | undefined {
  if (typeof section !== 'object') return section;
  return Array.isArray(section) ? grid(section) : facts(section);
}

/** The parameters as they would be typed. Where `--caches` exists, equal values are given once. */
function parametersOf(result: { model: ModelName }): Record<string, string> {
  const declared = MODELS[result.model].parameters;
  const typed: Record<string, string> = {};
  const isGroup = 'caches' in declared;
  if (isGroup && 'size' in result) typed.caches = String([result.size].flat().length);
  for (const [key, value] of Object.entries<unknown>(result)) {
    if (!(key in declared) || value === null || ['ranks', 'caches'].includes(key)) continue;
    const values = [value].flat().map(String);
    typed[key] = (isGroup && new Set(values).size === 1 ? values.slice(0, 1) : values).join('/');
  }
  return typed;
}

function heading(name: string, parameters: [string, string][]): string {
  return wrapCommand([`model ${name}`, ...parameters.map(([key, value]) => `--${key} ${value}`)]);
}

/** Why a fit to the hits under plain LRU is poor. */
function whyPoor({ plainLru, quality }: Fit): string | undefined {
  if (plainLru === undefined || quality !== 'poor') return undefined;
  return wrap(
    plainLru.full < ENOUGH_FULL
      ? `Only ${formatPercent(plainLru.full)} of the requests find their cache full, and the model ` +
          'describes full caches. Give a smaller --size or a longer log.'
      : "The model does not follow the log's hits as the duplication region changes. It takes all " +
          'objects to be equally popular, and the caches to be independent. Confirm its choice ' +
          'with --check.',
  );
}

function renderFit(fit: Fit): string {
  const { plainLru } = fit;
  const [objects, seen] = [fit.objects, fit.objectsSeen].map(formatCount);
  const estimates = facts({
    'Hits under plain LRU':
      plainLru && `${show(plainLru.local)} local, ${show(plainLru.peer)} at the peer`,
    Objects: plainLru
      ? `${objects} equally popular ones, for the log's ${seen}`
      : `${objects}, of which the log shows ${seen}`,
    Streams:
      fit.clients > fit.streams && fit.streams > 1
        ? `${fit.streams}, each of which merges some of the ${plural(fit.clients, 'client')}`
        : null,
    'Zipf exponent': fit.zipf,
    Alpha: fit.alpha,
    'Beta, in seconds': fit.beta,
    'Distance from the data': `${show(fit.distance)} (a ${fit.quality} fit)`,
  });
  const method = plainLru ? 'their hits at these sizes' : 'maximum likelihood';
  const title = `Fitted to ${plural(fit.requests, 'request')} by ${method}:`;
  return paragraphs(`${title}\n${estimates}`, whyPoor(fit)).trimEnd();
}

function renderChecks(checks: { varied: Record<string, string>; check: Check }[]): string {
  const rows = checks.flatMap(({ varied, check }) =>
    check.figures.map(({ error, ...figures }) => ({
      ...varied,
      ...figures,
      error: formatChange(error),
    })),
  );
  const lengths = new Set(checks.map(({ check }) => formatCount(check.requests)));
  const count = lengths.size === 1 ? `${[...lengths][0]} ` : '';
  const what = checks[0].check.synthetic ? `${count}synthetic requests` : 'the log';
  const { figure, error } = leastBy(
    checks.flatMap(({ check }) => check.figures),
    (each) => -Math.abs(each.error),
  );
  return paragraphs(
    `Against a replay of ${what}:\n${grid(rows)}`,
    rows.length > 2 && `The largest error is ${formatChange(error)} (${figure}).`,
  ).trimEnd();
}

/** One result in full, or a row for each of several. */
export function renderModel<Name extends ModelName>(
  name: Name,
  results: ModelResult<Name>[],
): string {
  const parameters = results.map(parametersOf);
  const isFixed = (key: string): boolean =>
    parameters.every((each) => each[key] === parameters[0][key]);
  const varied = parameters.map((each) =>
    Object.fromEntries(Object.entries(each).filter(([key]) => !isFixed(key))),
  );
  const model = MODELS[name];
  const checks = results.flatMap(({ check }, i) => (check ? [{ varied: varied[i], check }] : []));
  return paragraphs(
    ...new Set(results.map(({ fit }) => fit && renderFit(fit))),
    heading(
      name,
      Object.entries(parameters[0]).filter(([key]) => isFixed(key)),
    ),
    ...(results.length === 1
      ? model.sections(results[0]).map(renderSection)
      : [grid(results.map((result, i) => ({ ...varied[i], ...model.headline(result) })))]),
    results.length > 1 && model.sweepNote?.(results[0]),
    checks.length > 0 && renderChecks(checks),
  );
}

function flatten(value: unknown, name: string): [string, Value][] {
  if (typeof value === 'boolean') return [[name, Number(value)]];
  if (typeof value !== 'object' || value === null) return [[name, value as Value]];
  return Object.entries(value).flatMap(([key, part]) => {
    const word = Array.isArray(value)
      ? Number(key) + 1
      : splitCamelCase(key, '_').replace(/\W+/g, '_');
    return flatten(part, name === '' ? `${word}` : `${name}_${word}`);
  });
}

/** A row for each result. A column's name is the path in JSON, with positions counted from 1. */
export function modelToRows(results: readonly ModelResult[]): Rows {
  const records = results.map(({ check, ...result }) => {
    const figures = check?.figures.map(
      ({ figure, ...sides }) => [figure.toLowerCase(), sides] as const,
    );
    return new Map(flatten({ ...result, check: Object.fromEntries(figures ?? []) }, ''));
  });
  const columns = distinct(records.flatMap((record) => [...record.keys()]));
  return { columns, rows: records.map((record) => columns.map((key) => record.get(key) ?? null)) };
}
