// Options as users write them, to typed values. Nothing after this reads an option's text.
import { groupsOf, indices } from '../../support/collections.js';
import { UsageError } from '../../support/errors.js';
import { expandList, type ListOption } from '../../support/lists.js';
import { flagOf } from '../../support/options.js';
import { LARGEST_SEED } from '../../support/random.js';
import { SETTINGS } from './declarations.js';
import type { Command, Recorded, Setting, Written } from './setting.js';

export type Declared = typeof SETTINGS;
export type SettingName = keyof Declared;
export type ValueOf<Name extends SettingName> = Awaited<ReturnType<Declared[Name]['parse']>>;

/** A command's settings, as a program or the command line gives them. */
export type SettingOptions<C extends Command> = {
  -readonly [
    Name in keyof Declared as C extends keyof Declared[Name]['commands'] ? Name : never
  ]?: Declared[Name] extends { list: true }
    ? ListOption
    : Declared[Name] extends { value: string }
      ? string | number
      : boolean;
};

/** Each setting's values. A setting that was left out has its default, or else none. */
export type Settings = { -readonly [Name in SettingName]: Written<ValueOf<Name>>[] } & {
  /** Those that were not left out. */
  given: SettingName[];
};

type Given = Partial<Record<SettingName, ListOption | boolean>>;

export const DECLARATIONS = Object.entries(SETTINGS) as [SettingName, Setting][];

/** The settings that a command takes, with that command's defaults and help. */
export function settingsOf<C extends Command>(
  command: C,
): Record<keyof SettingOptions<C>, Setting> {
  const taken = DECLARATIONS.filter(([, { commands }]) => command in commands);
  return Object.fromEntries(
    taken.map(([name, setting]) => [name, { ...setting, ...setting.commands[command] }]),
  ) as Record<keyof SettingOptions<C>, Setting>;
}

export function recorded({ text, value }: Written<unknown>): Recorded {
  return typeof value === 'object' ? text : (value as Recorded);
}

function textsOf(name: string, setting: Setting, given: Given[SettingName]): string[] {
  if (given === undefined) return [];
  if (!setting.list) return [String(given)];
  return (setting.split ?? expandList)(flagOf(name), String(given));
}

export async function parseSetting<Name extends SettingName>(
  name: Name,
  given: Given[Name],
  setting: Setting = SETTINGS[name],
): Promise<Written<ValueOf<Name>>[]> {
  const values: Written<unknown>[] = [];
  for (const text of textsOf(name, setting, given)) {
    values.push({ text, value: await setting.parse(flagOf(name), text) });
  }
  return values as Written<ValueOf<Name>>[];
}

/** The distinct values, of which each makes runs of its own. */
export function distinctValues<T>(values: readonly Written<T>[]): Written<T>[] {
  return groupsOf(values, recorded).map(([first]) => first);
}

export async function parseSettings(command: Command, options: Given): Promise<Settings> {
  const taken: Partial<Record<SettingName, Setting>> = settingsOf(command);
  const parsed: Partial<Record<SettingName, unknown>> = {};
  for (const [name] of DECLARATIONS) {
    const setting = taken[name];
    parsed[name] = setting
      ? await parseSetting(name, options[name] ?? setting.default, setting)
      : [];
  }
  const given = DECLARATIONS.flatMap(([name]) => (options[name] === undefined ? [] : name));
  const settings = { ...parsed, given } as Settings;
  const { seed, seeds, peerRtt } = settings;
  if (peerRtt.length > 0) {
    if (options.delay !== undefined) {
      throw new UsageError('--delay and --peer-rtt both say what a peer costs. Give one of them.');
    }
    settings.delay = peerRtt;
  }
  if (seeds.length > 0) {
    if (seed.length > 1)
      throw new UsageError('--seeds counts up from one --seed, not from a list.');
    settings.seed = seedsFrom(seed[0].value, seeds[0].value);
  }
  return settings;
}

export function seedsFrom(first: number, count: number): Settings['seed'] {
  return indices(count)
    .map((i) => (first + i) % (LARGEST_SEED + 1))
    .map((value) => ({ text: String(value), value }));
}

/** The files that the settings may have been read from. */
export function filesOf(settings: Settings): string[] {
  return DECLARATIONS.flatMap(([name, setting]) =>
    settings[name].flatMap(({ text }) => setting.file?.(text) ?? []),
  );
}
