// The settings as results and the database hold them, and all that is made from those values.
import { groupsOf } from '../../support/collections.js';
import { UsageError } from '../../support/errors.js';
import { product } from '../../support/lists.js';
import { flagOf } from '../../support/options.js';
import { splitCamelCase } from '../../support/text.js';
import {
  type Declared,
  DECLARATIONS,
  distinctValues,
  parseSettings,
  recorded,
  type SettingName,
  type Settings,
  type ValueOf,
} from './parse.js';
import type { Recorded, Recording } from './setting.js';

/** A group of caches laid over a trace. */
export interface Setup {
  cacheCount: number;
  size: string;
  assign: string;
  /** The hash of the file that `assign` names, if it names one. */
  assignSha256?: string;
  warmup: string;
  seed: number;
  /** The options that make caches fail, leave, join or move. */
  changes: string | null;
  interval: string | null;
}

type VariantField<Name extends SettingName> = Declared[Name] extends { record: { part: 'variant' } }
  ? Declared[Name] extends { record: { field: infer Field extends string } }
    ? Field
    : Name
  : never;

type Optional = { record: { optional: true } };

/** How a group of caches behaves. A setting that has no default is null or missing where it was left out. */
export type Variant = {
  -readonly [
    Name in keyof Declared as Declared[Name] extends Optional ? never : VariantField<Name>
  ]: ValueOf<Name> | (Declared[Name] extends { default: string } ? never : null);
} & {
  -readonly [
    Name in keyof Declared as Declared[Name] extends Optional ? VariantField<Name> : never
  ]?: Exclude<ValueOf<Name>, 'none'>;
};

export interface RunSettings extends Setup, Variant {
  chargeDetours: boolean;
}

export type Field = Exclude<keyof RunSettings, 'assignSha256'>;

export interface RecordedSetting extends Recording {
  name: SettingName;
  field: Field;
  column: string;
  label: string;
  isFlag: boolean;
  /** Whether a list of its values makes several runs. */
  multiplies: boolean;
  default?: string;
}

export const RECORDED = DECLARATIONS.flatMap(
  ([name, { record, value, list, default: usual }]): RecordedSetting[] => {
    if (record === undefined) return [];
    const field = (record.field ?? name) as Field;
    const multiplies = list === true && field !== 'changes';
    const derived = {
      column: splitCamelCase(field, '_'),
      label: name,
      isFlag: value === undefined,
    };
    return [{ ...derived, ...record, name, field, multiplies, default: usual }];
  },
);

export const VARIANT_SETTINGS = RECORDED.filter(({ part }) => part === 'variant');
/** The proxy, and the settings that only a proxy has. */
export const PROXY_SETTINGS = RECORDED.filter(({ name, only }) => name === 'proxy' || only);
export const SETUP_SETTINGS = RECORDED.filter(({ identity }) => identity === 'setup');

/** The settings in which one command's runs can differ, apart from the seed. The policy comes last. */
export const COMPARED_SETTINGS = [
  ...SETUP_SETTINGS.filter(({ multiplies }) => multiplies),
  ...RECORDED.filter(({ field }) => field === 'policy'),
];
export type ComparedSettings = Variant & Pick<Setup, 'cacheCount' | 'size' | 'assign' | 'warmup'>;

/** The entries of a run's settings, without the optional ones that it lacks. */
export function entriesOf(
  run: Partial<RunSettings>,
  settings: readonly RecordedSetting[],
): [RecordedSetting, Recorded | null][] {
  return settings.flatMap((setting): [RecordedSetting, Recorded | null][] => {
    const value = run[setting.field] ?? null;
    return setting.optional && value === null ? [] : [[setting, value]];
  });
}

function pick<T>(run: Partial<RunSettings>, settings: readonly RecordedSetting[]): T {
  return Object.fromEntries(
    entriesOf(run, settings).map(([{ field }, value]) => [field, value]),
  ) as T;
}

export const comparedSettings = (run: ComparedSettings): ComparedSettings =>
  pick(run, COMPARED_SETTINGS);

/** Every combination of the values of the settings that say how caches behave. */
export function variantsOf(settings: Settings): Variant[] {
  const lists = VARIANT_SETTINGS.map(({ name, field }): [string, (Recorded | undefined)[]] => {
    const values = distinctValues<unknown>(settings[name]).map(recorded);
    return [field, values.length > 0 ? values : [undefined]];
  });
  const variants = product<Record<string, Recorded | undefined>>(Object.fromEntries(lists)).map(
    (values) => {
      if (values.proxy === 'none') values.proxy = undefined;
      if (values.admit === 'all') values.admit = undefined;
      for (const setting of VARIANT_SETTINGS) {
        const { name, field } = setting;
        if (!settings.given.includes(name))
          values[field] = setting.defaultIn?.(values) ?? values[field];
        if (setting.only?.in(values) === false) values[field] = undefined;
      }
      return pick<Variant>(values, VARIANT_SETTINGS);
    },
  );
  for (const { name, field, only } of VARIANT_SETTINGS) {
    if (
      only === undefined ||
      !settings.given.includes(name) ||
      variants.some((each) => field in each)
    )
      continue;
    throw new UsageError(`${flagOf(name)} needs ${only.needs}.`);
  }
  return groupsOf(variants, (variant) => variant).map(([first]) => first);
}

/** The variant that another process recorded. */
export async function parseVariant(values: Partial<Variant>): Promise<Variant> {
  const options = VARIANT_SETTINGS.flatMap((setting) => optionsOf(setting, values));
  return variantsOf(await parseSettings('replay', Object.fromEntries(options)))[0];
}

/** A value that is the same however it was written. */
export function canonicalValue(
  setting: RecordedSetting,
  run: Partial<RunSettings>,
): Recorded | null {
  // A client map is known by its contents.
  const value =
    (setting.field === 'assign' ? run.assignSha256 : undefined) ?? run[setting.field] ?? null;
  try {
    return value === null ? null : (setting.canonical?.(value) ?? value);
  } catch (error) {
    // The text may come from a database that was edited.
    if (error instanceof UsageError) return value;
    throw error;
  }
}

export function isDefault(setting: RecordedSetting, run: Partial<RunSettings>): boolean {
  const value = run[setting.field] ?? null;
  return value === null || String(value) === String(setting.defaultIn?.(run) ?? setting.default);
}

/** The options that give a run's value of a setting. */
export function optionsOf(
  setting: RecordedSetting,
  run: Partial<RunSettings>,
): [name: string, text: string][] {
  const value = run[setting.field] ?? null;
  return value === null ? [] : (setting.options?.(value) ?? [[setting.name, String(value)]]);
}

export function cellOf(setting: RecordedSetting, run: Partial<RunSettings>): string {
  const value = run[setting.field] ?? null;
  return value === null ? (setting.default ?? '-') : (setting.cell?.(value) ?? String(value));
}

/** A few words on each setting that does not have its default, or with `all` on each that has a value. */
export function clausesOf(run: Partial<RunSettings>, settings = RECORDED, all = false): string[] {
  return entriesOf(run, settings).flatMap(([setting, value]) =>
    value === null || (!all && isDefault(setting, run)) ? [] : (setting.clause?.(value) ?? []),
  );
}

/** A run's settings under the names of their columns. SQLite has no booleans. */
export function columnsOf(
  run: Partial<RunSettings>,
  settings = RECORDED,
): Record<string, string | number | null> {
  return Object.fromEntries(
    settings.map(({ field, column }) => {
      const value = run[field] ?? null;
      return [column, typeof value === 'boolean' ? Number(value) : value];
    }),
  );
}

const FIRST_IN_ROWS = ['policy', 'evict', 'storage', 'caches', 'size', 'assign', 'warmup', 'seed'];

/** The settings in a row of CSV, whose order is released: those in `first`, later the `rest`, and new ones `last`. */
export const ROW_SETTINGS = {
  first: FIRST_IN_ROWS.flatMap((name) => RECORDED.filter((setting) => setting.name === name)),
  rest: SETUP_SETTINGS.filter(({ name, optional }) => !FIRST_IN_ROWS.includes(name) && !optional),
  last: SETUP_SETTINGS.filter(({ optional }) => optional),
};
