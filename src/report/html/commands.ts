// The commands that give the stored numbers again, worked out from the stored options.
import { delayAsWritten } from '../../run/delays.js';
import { isBuiltIn, policies } from '../../policy/registry.js';
import { distinct, groupsOf } from '../../support/collections.js';
import { optionsOf } from '../../trace/rules.js';
import type {
  StoredCheck,
  StoredCurve,
  StoredExperiment,
  StoredResult,
  StoredSearch,
  StoredTrace,
} from './records.js';
import { type Flags, flagWords, pathWord, shellWord, variableWord } from './shell.js';

const unless = <T>(usual: T, value: T): T | undefined => (value === usual ? undefined : value);

function readingWords({ rules }: StoredTrace): string[] {
  const { format, logformat, columns, dateOrder, decimal } = rules;
  return [
    ...flagWords({
      ...optionsOf(rules),
      ...{ format, logformat, columns, dateOrder, decimal },
      maxMalformed: unless(0.05, rules.maxMalformed),
    }),
    ...(rules.peers > 0 ? [`--peer ${variableWord('PEERS')}`] : []),
  ];
}

function commandLine(name: string, { trace, label }: StoredExperiment, words: string[]): string {
  const logs = trace.files.map(({ path }) => pathWord(path));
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

function changeWords(changes: string | null): string[] {
  return (changes?.split(/ (?=--(?:fail|leave|join|distance) \d+@)/) ?? []).flatMap((change) => {
    const [, name, value] = /^--(\w+) (.*?)(?: \(SHA-256 \w+\))?$/s.exec(change) ?? [];
    return flagWords({ [name]: value });
  });
}

/** The options that take lists, and so multiply runs. */
const LISTS = [
  'caches',
  'size',
  'assign',
  'warmup',
  'policy',
  'evict',
  'storage',
  'maxObject',
  'ttl',
  'delay',
  'seed',
] as const;

type Grid = Record<(typeof LISTS)[number], string[]>;

function gridOf(result: StoredResult): Grid {
  const { maxObjectBytes, ttlMs } = result;
  return {
    caches: [String(result.caches)],
    size: [result.size],
    assign: [result.assign],
    warmup: [result.warmup],
    policy: [result.policy],
    evict: [result.evict],
    storage: [result.storage],
    maxObject: maxObjectBytes === null ? [] : [String(maxObjectBytes)],
    ttl: ttlMs === null ? [] : [`${ttlMs}ms`],
    delay: [delayAsWritten(result.peerDelay)],
    seed: [String(result.seed)],
  };
}

/** Joins grids that differ in one option alone, so that the joined ones hold just the same runs. */
function joined(grids: Grid[]): Grid[] {
  return LISTS.toReversed().reduce(
    (rest, key) =>
      groupsOf(rest, (grid) => ({ ...grid, [key]: grid[key].length > 0 })).map((alike) => ({
        ...alike[0],
        [key]: distinct(alike.flatMap((grid) => grid[key])),
      })),
    grids,
  );
}

export function needsPlugin({ policyName }: StoredResult): boolean {
  return !policies().some((policy) => policy.name === policyName && isBuiltIn(policy));
}

/** For the results of one experiment, or of one sweep. */
export function replayCommands(results: StoredResult[]): string[] {
  const inMs = ({ peerDelay }: StoredResult): boolean => peerDelay.endsWith('ms');
  const fixedWords = (result: StoredResult): string[] => [
    ...changeWords(result.changes),
    ...flagWords({
      interval: result.interval,
      chargeDetours: result.chargeDetours === 1,
    }),
  ];
  return groupsOf(results, (result) => [inMs(result), fixedWords(result)]).flatMap((alike) => {
    const [first] = alike;
    const plugin = alike.some(needsPlugin) ? [`--plugin ${variableWord('PLUGIN')}`] : [];
    return joined(alike.map(gridOf)).map((grid) => {
      const flags: Flags = {
        caches: listOf(grid.caches),
        size: grid.size.join(),
        assign: grid.assign.join(),
        warmup: unless('0', grid.warmup.join()),
        policy: grid.policy.join(),
        evict: unless('lru', grid.evict.join()),
        storage: unless('bytes', grid.storage.join()),
        maxObject: unless('', grid.maxObject.join()),
        ttl: unless('', grid.ttl.join()),
        [inMs(first) ? 'peerRtt' : 'delay']: listOf(grid.delay),
        seed: listOf(grid.seed),
      };
      const words = [...flagWords(flags), ...fixedWords(first), ...plugin];
      return commandLine('replay', first.experiment, words);
    });
  });
}

export function generateCommand(
  path: string,
  { generate, ...options }: Record<string, string | number>,
): string {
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
}: StoredSearch): string {
  const { caches, size, assign, warmup, seed } = cell;
  const delay = listOf(delays.map(String));
  const flags = { caches, size, assign, warmup, delay, step, search: method, starts, seed };
  return commandLine('table4', experiment, flagWords(flags));
}

export function curveCommand({ experiment, points, maxObjectBytes }: StoredCurve): string {
  const sizes = points.map(({ sizeBytes }) => sizeBytes);
  // Without --size there are 57 sizes, four to a doubling, and their list would bury the command.
  const top = Math.log2(sizes[sizes.length - 1]);
  const usual =
    sizes.length === 57 && sizes.every((size, i) => size === Math.ceil(2 ** (top - (56 - i) / 4)));
  const flags = { size: !usual && sizes.join(), maxObject: maxObjectBytes };
  return commandLine('curve', experiment, flagWords(flags));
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
