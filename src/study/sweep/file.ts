// An experiment file, in YAML or JSON. Its keys are the commands' flags.
import { readFile } from 'node:fs/promises';
import { basename, dirname, extname, isAbsolute, join } from 'node:path';
import { parseDocument } from 'yaml';
import { z } from 'zod';
import type { ReplayOptions } from '../../run/plan.js';
import { DECLARATIONS, type SettingOptions, settingsOf } from '../../run/settings/parse.js';
import { fileError, oneOf, unknownName, UsageError } from '../../support/errors.js';
import type { OptionTable } from '../../support/options.js';
import { splitCamelCase, toCamelCase } from '../../support/text.js';
import { READ_OPTIONS } from '../../trace/options.js';
import type { ReadOptions } from '../../trace/rules.js';
import type { GenerateOptions } from '../../workload/generate.js';
import { GENERATE_OPTIONS } from '../../workload/options.js';

const value = z.union([z.string(), z.number()], { error: 'should be one value' });
const list = z.union([value, z.array(value).nonempty({ error: 'should not be empty' })], {
  error: 'should be a value or a list of values',
});
const text = value.transform(String);
const flag = z.boolean({ error: 'should be true or false' });

function shapeOf(table: OptionTable): Record<string, z.ZodType> {
  return Object.fromEntries(
    Object.entries(table).map(([name, spec]) => [
      splitCamelCase(name, '-'),
      spec.value === undefined ? flag : spec.list ? list.transform(String) : text,
    ]),
  );
}

const READING = shapeOf(READ_OPTIONS);
const COMMANDS = { replay: shapeOf(settingsOf('replay')), table4: shapeOf(settingsOf('table4')) };
const SETTINGS = { ...COMMANDS.replay, ...COMMANDS.table4 };
const GENERATE = { generate: text, ...shapeOf(GENERATE_OPTIONS) };
const EXPERIMENT = { label: text, command: text, logs: z.unknown(), ...READING, ...SETTINGS };
const NAMING_FILES = DECLARATIONS.flatMap(([name, setting]) =>
  'file' in setting ? splitCamelCase(name, '-') : [],
);

/** The files that make one trace, or a synthetic one. */
export type SweepLog = string[] | (GenerateOptions & { generate: string });

export interface SweepExperiment {
  /** Where it stands in the file, for messages. */
  place: string;
  label: string;
  command: 'replay' | 'table4';
  logs: SweepLog[];
  reading: ReadOptions;
  options: ReplayOptions & SettingOptions<'table4'>;
}

type Fields = Record<string, unknown>;

/** Adds a place in the file to a user's mistake. */
export async function at<T>(place: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`${place}: ${error.message}`) : error;
  }
}

function checked(given: unknown, shape: Record<string, z.ZodType>): Fields {
  const result = z
    .strictObject(shape, { error: 'should be a map of keys to values' })
    .partial()
    .safeParse(given);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  if (issue.code === 'unrecognized_keys')
    throw unknownName('key', issue.keys[0], Object.keys(shape));
  throw new UsageError(`${String(issue.path[0] ?? 'This')} ${issue.message}.`);
}

function optionsIn(fields: Fields, shape: object): Fields {
  return Object.fromEntries(
    Object.entries(fields).flatMap(([key, each]) =>
      key in shape ? [[toCamelCase(key), each]] : [],
    ),
  );
}

function toExperiment(own: Fields, common: Fields, path: string, place: string): SweepExperiment {
  const fields = { ...common, ...own };
  const command = oneOf('command', (fields.command ?? 'replay') as string, ['replay', 'table4']);
  const stray = Object.keys(fields).find((key) => key in SETTINGS && !(key in COMMANDS[command]));
  if (stray !== undefined)
    throw new UsageError(`${command} takes no ${stray}. Move it to the experiments that do.`);

  // Paths are taken from the file's folder, so that it runs from anywhere.
  const near = (file: string): string => (isAbsolute(file) ? file : join(dirname(path), file));
  for (const key of NAMING_FILES.filter((name) => name in fields)) {
    fields[key] = String(fields[key]).replace(/(?<=^|[,@])[^,@]+\.(?:csv|tsv|txt)(?=,|$)/gi, near);
  }
  const logs = [fields.logs ?? []].flat().map((log: unknown): SweepLog => {
    const files = z.array(z.string()).nonempty().safeParse([log].flat());
    if (files.success) return files.data.map(near);
    if (log instanceof Object && !Array.isArray(log)) {
      const settings = checked(log, GENERATE);
      if ('generate' in settings) return optionsIn(settings, GENERATE) as { generate: string };
    }
    throw new UsageError('Each of logs should be a path, a list of paths, or a map with generate.');
  });
  if (logs.length === 0)
    throw new UsageError('logs is missing. Give a list, as in logs: [access.log].');
  return {
    place,
    label: (fields.label as string | undefined) ?? basename(path, extname(path)),
    command,
    logs,
    reading: optionsIn(fields, READING),
    options: optionsIn(fields, SETTINGS),
  };
}

/** The file's top level is one experiment, or gives the defaults for a list of `experiments`. */
export async function readSweepFile(path: string): Promise<SweepExperiment[]> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw fileError(error, 'read', path);
  });
  const document = parseDocument(
    new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes),
  );
  const { experiments = [{}], ...common } = await at(path, () => {
    const [problem] = [...document.errors, ...document.warnings];
    if (problem !== undefined) throw new UsageError(problem.message.split(':\n')[0]);
    let content: unknown;
    try {
      content = document.toJS();
    } catch (error) {
      throw new UsageError((error as Error).message);
    }
    return checked(content, {
      ...EXPERIMENT,
      experiments: z
        .array(z.unknown(), { error: 'should be a list' })
        .nonempty({ error: 'should not be empty' }),
    });
  });
  return Promise.all(
    (experiments as unknown[]).map((own, i, { length }) => {
      const place = length > 1 ? `${path}, experiment ${i + 1}` : path;
      return at(place, () => toExperiment(checked(own, EXPERIMENT), common, path, place));
    }),
  );
}
