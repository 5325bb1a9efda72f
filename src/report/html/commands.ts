// The commands that give the stored numbers again, worked out from the stored options.
import { delayAsWritten } from '../../run/delays.js';
import { isBuiltIn, policies } from '../../policy/registry.js';
import {
  isDefault,
  optionsOf,
  RECORDED,
  type RecordedSetting,
  type RunSettings,
} from '../../run/settings/record.js';
import { distinct, groupsOf } from '../../support/collections.js';
import { optionsOf as ruleOptions } from '../../trace/rules.js';
import type {
  StoredAdvice,
  StoredCheck,
  StoredCurve,
  StoredExperiment,
  StoredResult,
  StoredSearch,
  StoredTrace,
} from './records.js';
import { type Flags, flagWords, pathWord, shellWord, variableWord } from './shell.js';

function readingWords({ input: { rules, formatOptions }, peers }: StoredTrace): string[] {
  const { maxMalformed } = formatOptions;
  return [
    ...flagWords({
      ...ruleOptions(rules),
      ...formatOptions,
      maxMalformed: maxMalformed !== 0.05 && maxMalformed,
    }),
    ...(peers > 0 ? [`--peer ${variableWord('PEERS')}`] : []),
  ];
}

function commandLine(name: string, { trace, label }: StoredExperiment, words: string[]): string {
  const logs = trace.input.files.map(({ path }) => pathWord(path));
  const rest = [...words, ...readingWords(trace), ...flagWords({ label })];
  return ['coopcache', name, ...logs, ...rest].join(' ');
}

/** A list, as a range where that is shorter and gives exactly the same values. */
function listOf(values: string[]): string {
  const numbers = values.map(Number);
  const step = Number((numbers[1] - numbers[0]).toPrecision(12));
  const even = values.every(
    (text, i) => text === String(Number((numbers[0] + i * step).toPrecision(15))),
  );
  if (values.length < 4 || !even || !(step > 0)) return values.join();
  return `${values[0]}..${values.at(-1)}..${step}`;
}

/** These are written even where they have their defaults, which differ between commands. */
const ALWAYS_WRITTEN = ['size', 'assign', 'policy', 'seed'];
const LISTS = RECORDED.filter(({ multiplies }) => multiplies);

/** The words for the settings that do not have their defaults. */
function settingWords(settings: readonly RecordedSetting[], run: Partial<RunSettings>): string[] {
  return settings
    .filter((setting) => !isDefault(setting, run))
    .flatMap((setting) =>
      optionsOf(setting, run).flatMap(([name, text]) =>
        flagWords({ [name]: setting.isFlag || text }),
      ),
    );
}

/** The values of each option that takes a list, and so multiplies runs. */
type Grid = Record<string, string[]>;

function gridOf(result: StoredResult): Grid {
  const grid: Grid = {};
  for (const setting of LISTS) {
    if (setting.name === 'seed')
      grid[inMs(result) ? 'peerRtt' : 'delay'] = [delayAsWritten(result.peerDelay)];
    grid[setting.name] = optionsOf(setting, result).map(([, text]) => text);
  }
  return grid;
}

const inMs = ({ peerDelay }: StoredResult): boolean => peerDelay.endsWith('ms');

/** Joins grids that differ in one option alone, so that the joined ones hold just the same runs. */
function joined(grids: Grid[]): Grid[] {
  return Object.keys(grids[0]).reduceRight(
    (rest, key) =>
      groupsOf(rest, (grid) => ({ ...grid, [key]: grid[key].length > 0 })).map((alike) => ({
        ...alike[0],
        [key]: distinct(alike.flatMap((grid) => grid[key])),
      })),
    grids,
  );
}

function gridWords(grid: Grid): string[] {
  // Under a proxy some defaults change, so nothing is left to them.
  const explicit = (name: string): boolean =>
    ALWAYS_WRITTEN.includes(name) || (name === 'storage' && grid.proxy.length > 0);
  return Object.entries(grid).flatMap(([name, values]) => {
    const usual = explicit(name) ? '' : LISTS.find((each) => each.name === name)?.default;
    return values.length === 0 || values.join() === usual
      ? []
      : flagWords({ [name]: listOf(values) });
  });
}

export function needsPlugin({ policyName, revision, ruleRevision }: StoredResult): boolean {
  if ((revision ?? ruleRevision) !== null) return true;
  return !policies().some((policy) => policy.name === policyName && isBuiltIn(policy));
}

/** Advice has defaults of its own for the proxy, the size and detours. */
export function adviceCommand({ experiment, results, proxy, sizing }: StoredAdvice): string {
  const [first] = results;
  const grid = {
    ...gridOf(first),
    policy: [],
    size: sizing.from === 'powers-of-two' ? [] : sizing.among.toReversed(),
    seed: distinct(results.map(({ seed }) => String(seed))),
  };
  const own = flagWords({
    proxy: proxy === 'none' && proxy,
    // A lone seed would otherwise be the first of ten.
    seeds: grid.seed.length === 1 && 1,
    noChargeDetours: !first.chargeDetours,
  });
  return commandLine('advise', experiment, [...gridWords(grid), ...own]);
}

/** For the results of one experiment, or of one sweep. */
export function replayCommands(results: StoredResult[]): string[] {
  const fixed = RECORDED.filter(({ multiplies }) => !multiplies);
  const fixedWords = (result: StoredResult): string[] => [
    ...settingWords(fixed, result),
    ...(result.boundLatency === null ? [] : ['--bound']),
  ];
  return groupsOf(results, (result) => [inMs(result), fixedWords(result)]).flatMap((alike) => {
    const [first] = alike;
    const plugin = alike.some(needsPlugin) ? [`--plugin ${variableWord('PLUGIN')}`] : [];
    return joined(alike.map(gridOf)).map((grid) => {
      const words = [...gridWords(grid), ...fixedWords(first), ...plugin];
      return commandLine('replay', first.experiment, words);
    });
  });
}

export function generateCommand(path: string, { generate, ...options }: Flags): string {
  return [
    'coopcache generate',
    shellWord(String(generate)),
    ...flagWords(options),
    '-o',
    pathWord(path),
  ].join(' ');
}

export function table4Command({
  experiment,
  cell,
  delays,
  step,
  method,
  starts,
  refresh,
}: StoredSearch): string {
  const { cacheCount: caches, size, assign, warmup, seed } = cell;
  const delay = listOf(delays.map(String));
  const flags = { caches, size, assign, warmup, delay, step, search: method, starts, seed };
  const rule = refresh === 'none' ? {} : { refresh };
  return commandLine('table4', experiment, flagWords({ ...flags, ...rule }));
}

export function curveCommand({ experiment, points, settings }: StoredCurve): string {
  const sizes = points.map(({ sizeBytes }) => sizeBytes);
  // Without --size there are 57 sizes, four to a doubling, and their list would bury the command.
  const top = Math.log2(sizes[sizes.length - 1]);
  const usual =
    sizes.length === 57 && sizes.every((size, i) => size === Math.ceil(2 ** (top - (56 - i) / 4)));
  const words = [
    ...flagWords({ size: !usual && sizes.join() }),
    ...settingWords(RECORDED, settings),
  ];
  return commandLine('curve', experiment, words);
}

export function modelFlags({ parameters }: StoredCheck): string[] {
  const stored = (JSON.parse(parameters) ?? {}) as Record<string, Flags[string] | string[]>;
  return Object.entries(stored).flatMap(([name, value]) => {
    if (name === 'check') return [];
    if (!Array.isArray(value)) return flagWords({ [name]: value });
    // Any list but that of logs has a value for each cache.
    return name === 'fit'
      ? ['--fit', ...value.map(pathWord)]
      : flagWords({ [name]: value.join('/') });
  });
}

export function modelCommand(check: StoredCheck): string {
  return ['coopcache model', shellWord(check.model), ...modelFlags(check), '--check'].join(' ');
}
