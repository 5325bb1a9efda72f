// Every setting of a run, declared once. Lists multiply in this order, and the last varies fastest.
import {
  canonicalAdmission,
  parseAdmission,
  splitAdmissions,
} from '../../cache/admission/registry.js';
import { EVICTION_NAMES, evictionRule } from '../../cache/eviction/registry.js';
import { STORAGE_NAMES } from '../../cache/storage.js';
import { REFRESH_RULES } from '../../policy/built-in/two-exit/two-exit.js';
import { expandPolicies } from '../../policy/spec.js';
import { PROXY_NAMES, proxyNamed } from '../../proxy/registry.js';
import { DEFAULTS } from '../../proxy/settings.js';
import { DEFAULT_MEMORY_BYTES } from '../../proxy/squid/store.js';
import { canonicalChanges, changeOptions, parseChange } from '../../replay/changes.js';
import { parseDistance } from '../../replay/distance.js';
import { parseWarmup } from '../../replay/layout.js';
import { parseInterval } from '../../replay/timeline.js';
import { distinct } from '../../support/collections.js';
import { oneOf, UsageError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { splitList } from '../../support/lists.js';
import { under } from '../../support/options.js';
import { LARGEST_SEED } from '../../support/random.js';
import {
  canonicalDuration,
  canonicalSize,
  formatBytes,
  formatDuration,
  formatSize,
  parseBytes,
  parseDuration,
  parsePeriod,
  parseShare,
  parseSize,
  parseWhole,
} from '../../support/units.js';
import { parseAssignMode } from '../../trace/assign.js';
import { parsePeerDelay, splitDelays } from '../delays.js';
import type { Recording, Setting } from './setting.js';

const EVERY_REPLAY = { replay: {}, advise: {}, table4: {} };
const ASSIGN_HELP =
  'how clients get their caches: random, balanced, round-robin, by-file, spread (each request at random), or a CSV file of clients and caches';
const EVICTION_HELP = EVICTION_NAMES.join(', ');

/** For a setting that takes one value, or with slashes one per cache. */
const slashed =
  <T>(parse: (text: string) => T) =>
  (_: string, text: string): T[] =>
    text.split('/').map((part) => parse(part));

/** The same value for each cache is the same as that value once. */
const canonicalSlashed =
  (canonical: (text: string) => string) =>
  (text: string): string => {
    const parts = text.split('/').map(canonical);
    return distinct(parts).length === 1 ? parts[0] : parts.join('/');
  };

/** Lifetimes are whole seconds, in HTTP and in nginx's clock. */
function parseWholeSeconds(flag: string, text: string, leastS = 0): number {
  const ms = parseDuration(flag, text);
  if (ms % 1000 === 0 && ms >= 1000 * leastS && ms < 1000 * 2 ** 31) return ms;
  throw new UsageError(`${flag} must be a whole number of seconds, from ${leastS}s to 68 years.`);
}

/** The recording of a setting that only one program has. */
function onlyIn<Field extends keyof typeof DEFAULTS>(
  program: string,
  field: Field,
): Recording & { field: Field; part: 'variant'; optional: true } {
  return {
    field,
    part: 'variant',
    identity: 'setup',
    optional: true,
    only: { in: ({ proxy }) => proxy === program, needs: `--proxy ${program}` },
    defaultIn: () => DEFAULTS[field],
  };
}

const timeText = (ms: number): string => (ms === 0 ? '0s' : canonicalDuration(ms));

/** How a time is shown and given again. `word` is the program's own name for the setting. */
function asTime(
  name: string,
  word: string,
  text = timeText,
): Pick<Recording, 'label' | 'options' | 'cell' | 'clause'> {
  return {
    label: word,
    options: (ms: number) => [[name, text(ms)]],
    cell: text,
    clause: (ms: number) => `${word} ${text(ms)}`,
  };
}

const CACHES = {
  caches: {
    value: 'count',
    list: true,
    help: 'the number of caches',
    otherwise: 'one per size or per file, else 4',
    commands: { ...EVERY_REPLAY, advise: { otherwise: 'one per host, size or file, else 4' } },
    parse: (flag, text) => parseWhole(flag, text, 1, LIMITS.caches),
    record: { field: 'cacheCount', column: 'caches', part: 'group', identity: 'setup' },
  },
  /** One size, or with slashes one per cache. */
  size: {
    value: 'size',
    list: true,
    help: "each cache's size: 64MB, 1GB/2GB for two caches, 5% of all objects' bytes, or 2400x the mean object",
    default: '5%',
    commands: {
      replay: {},
      advise: {
        help: "each cache's size: 10GB, 1GB/2GB for two caches, or a list to choose from",
        default: undefined,
        otherwise: 'the smallest that gets 95% of the gain',
      },
      table4: { default: undefined, otherwise: '2400x/3200x/4000x/4800x' },
      curve: {
        help: 'the sizes to show',
        default: undefined,
        otherwise: 'up to room for everything',
      },
    },
    parse: slashed(parseSize),
    record: { part: 'group', identity: 'setup', canonical: canonicalSlashed(canonicalSize) },
  },
  assign: {
    value: 'mode',
    list: true,
    help: ASSIGN_HELP,
    default: 'random',
    commands: { ...EVERY_REPLAY, advise: { help: `${ASSIGN_HELP}; nginx and Varnish get spread` } },
    // A path may hold `..`, so this list has no ranges.
    split: (_, list) => String(list).split(','),
    parse: (_, text) => parseAssignMode(text),
    file: (text) => text,
    record: { part: 'group', identity: 'setup' },
  },
  warmup: {
    value: 'count',
    list: true,
    help: "how many of each cache's first requests only fill it, and are not measured: 25000 or 10%",
    default: '0',
    commands: { ...EVERY_REPLAY, table4: { default: '25000' } },
    parse: slashed(parseWarmup),
    record: {
      part: 'group',
      identity: 'setup',
      canonical: canonicalSlashed((text) =>
        parseFloat(text) === 0 ? '0' : parseFloat(text) + (text.trim().endsWith('%') ? '%' : ''),
      ),
      label: 'warm-up',
      clause: (text: string) => `warm-up ${text}`,
    },
  },
  policy: {
    value: 'policy',
    list: true,
    help: 'how the caches cooperate; the policies are listed below',
    default: 'isolated,icp,carp,two-exit',
    commands: { replay: {} },
    split: (_, list) => expandPolicies(list),
    // Its parameters are parsed once the number of caches is known.
    parse: (_, text) => text,
    record: { part: 'variant', identity: 'run' },
  },
  /** `none` for the papers' ideal caches, or the program whose rules the caches follow. */
  proxy: {
    value: 'program',
    list: true,
    help: `the program to predict (${PROXY_NAMES.join(', ')}), or none for ideal caches, which can store everything and never revalidate`,
    default: 'none',
    commands: {
      replay: {},
      advise: { default: undefined, otherwise: 'the one that wrote the log, else squid' },
    },
    parse: (_, text) => oneOf('proxy', text, ['none', ...PROXY_NAMES] as const),
    record: {
      part: 'variant',
      identity: 'setup',
      optional: true,
      clause: (name: string) => `as ${proxyNamed(name).title}`,
    },
  },
  /** One rule, or with slashes one per cache. */
  evict: {
    value: 'rule',
    list: true,
    help: `what a full cache gives up: ${EVICTION_HELP}`,
    default: 'lru',
    commands: {
      replay: {},
      advise: {
        help: `what a full cache gives up: ${EVICTION_HELP}; Squid has only lru, gdsf and lfuda`,
      },
      table4: { help: 'lru only' },
    },
    parse: (flag, text) => slashed((name) => evictionRule(name).name)(flag, text).join('/'),
    record: { part: 'variant', identity: 'setup', canonical: canonicalSlashed(String) },
  },
  /** Which of the objects that a policy offers a cache takes. */
  admit: {
    value: 'rule',
    list: true,
    help: "what a cache stores: all, nth=2 (from an object's second miss), size=64KB (at most) or chance=0.1",
    default: 'all',
    commands: { replay: {} },
    split: splitAdmissions,
    parse: (_, text) => (parseAdmission(text), text),
    record: {
      part: 'variant',
      identity: 'setup',
      optional: true,
      canonical: canonicalAdmission,
      clause: (text: string) => `admitting ${text}`,
    },
  },
  storage: {
    value: 'model',
    list: true,
    help: `how objects take room: ${STORAGE_NAMES.join(', ')}; --proxy changes the default to that program's`,
    default: 'bytes',
    commands: {
      ...EVERY_REPLAY,
      advise: {
        help: `how objects take room: ${STORAGE_NAMES.join(', ')}; the default is the proxy's own, except under --proxy none`,
      },
      table4: { help: 'bytes only' },
    },
    parse: (_, text) => oneOf('storage model', text, STORAGE_NAMES),
    record: {
      part: 'variant',
      identity: 'setup',
      defaultIn: ({ proxy }) => (proxy === undefined ? undefined : proxyNamed(proxy).storage),
      clause: String,
    },
  },
  /** Squid's `cache_mem`, beside a `cache_dir` of `size`. */
  memory: {
    value: 'size',
    list: true,
    help: "Squid's cache_mem, beside a cache_dir of --size",
    otherwise: '256MB',
    commands: { replay: {}, advise: {} },
    parse: parseBytes,
    record: {
      field: 'memoryBytes',
      part: 'variant',
      identity: 'setup',
      optional: true,
      only: {
        in: ({ proxy, storage }) => proxy === 'squid' || storage === 'squid',
        needs: '--proxy squid',
      },
      defaultIn: ({ storage }) => (storage === 'squid' ? DEFAULT_MEMORY_BYTES : undefined),
      cell: formatBytes,
      clause: (bytes: number) => `${formatSize(bytes)} in memory`,
    },
  },
  inactive: {
    value: 'time',
    list: true,
    help: "nginx's inactive: a copy that nobody requests for this long is deleted",
    otherwise: timeText(DEFAULTS.inactiveMs),
    commands: { replay: {}, advise: {} },
    parse: (flag, text) => parseWholeSeconds(flag, text, 1),
    record: {
      ...onlyIn('nginx', 'inactiveMs'),
      ...asTime('inactive', 'inactive'),
      only: {
        in: ({ storage }) => storage === 'nginx',
        needs: '--proxy nginx, with its own storage',
      },
    },
  },
  cacheValid: {
    value: 'time',
    list: true,
    help: "nginx's proxy_cache_valid: the lifetime of a reply that states none",
    otherwise: 'none, so it is not stored',
    commands: { replay: {}, advise: {} },
    parse: (flag, text) => (text === 'none' ? 0 : parseWholeSeconds(flag, text)),
    record: {
      ...onlyIn('nginx', 'cacheValidMs'),
      ...asTime('cacheValid', 'proxy_cache_valid', (ms) => (ms === 0 ? 'none' : timeText(ms))),
    },
  },
  cacheLock: {
    value: 'on|off',
    list: true,
    help: "nginx's proxy_cache_lock: misses for one object share a fetch",
    otherwise: DEFAULTS.cacheLock,
    commands: { replay: {}, advise: {} },
    parse: (flag, text) => oneOf(`value of ${flag}`, text, ['on', 'off'] as const),
    record: {
      ...onlyIn('nginx', 'cacheLock'),
      label: 'proxy_cache_lock',
      clause: (state: string) => `proxy_cache_lock ${state}`,
    },
  },
  defaultTtl: {
    value: 'time',
    list: true,
    help: "Varnish's default_ttl: the lifetime of a reply that states none",
    otherwise: timeText(DEFAULTS.defaultTtlMs),
    commands: { replay: {}, advise: {} },
    parse: (flag, text) => parseWholeSeconds(flag, text),
    record: { ...onlyIn('varnish', 'defaultTtlMs'), ...asTime('defaultTtl', 'default_ttl') },
  },
  grace: {
    value: 'time',
    list: true,
    help: "Varnish's grace: how long a stale copy is served while a new one is fetched",
    otherwise: timeText(DEFAULTS.graceMs),
    commands: { replay: {}, advise: {} },
    parse: (flag, text) => parseWholeSeconds(flag, text),
    record: { ...onlyIn('varnish', 'graceMs'), ...asTime('grace', 'grace') },
  },
  /** The largest object that is stored. */
  maxObject: {
    value: 'size',
    list: true,
    help: 'the largest object to store',
    otherwise: "any, or Squid's limit in its storage",
    commands: { replay: {}, advise: {}, curve: { list: false, otherwise: 'any' } },
    parse: parseBytes,
    record: {
      field: 'maxObjectBytes',
      part: 'variant',
      identity: 'setup',
      label: 'max object',
      cell: formatBytes,
      clause: (bytes: number) => `objects up to ${formatBytes(bytes)}`,
    },
  },
  /** How long an object may be served after the origin sent it. A bare number is seconds. */
  ttl: {
    value: 'time',
    list: true,
    help: 'how long an object stays fresh, such as 90s or 6h',
    otherwise: 'for ever, or under --proxy as the log shows',
    commands: { replay: {}, advise: {} },
    parse: parsePeriod,
    record: {
      field: 'ttlMs',
      part: 'variant',
      identity: 'setup',
      options: (ms: number) => [['ttl', `${ms}ms`]],
      cell: (ms: number) => `${ms / 1000}s`,
      clause: (ms: number) => `fresh for ${formatDuration(ms / 1000)}`,
    },
  },
  seed: {
    value: 'seed',
    list: true,
    help: 'the seed for random choices, such as which client gets which cache',
    default: '1',
    commands: {
      replay: {},
      advise: { help: 'the first seed, or a list of them all' },
      table4: { help: "the seed for the clients' caches and the search's starting points" },
    },
    parse: (flag, text) => parseWhole(flag, text, 0, LARGEST_SEED),
    record: { part: 'group', identity: 'run' },
  },
  /** That many seeds, counting up from `seed`. */
  seeds: {
    value: 'count',
    help: 'repeat with this many seeds, and show means with 95% intervals',
    commands: {
      replay: {},
      advise: {
        help: 'how many random assignments of clients to replay',
        otherwise: '10, or fewer once a long log settles the answer',
      },
      table4: {
        help: 'make a table for each of this many seeds, and show means with 95% intervals',
      },
    },
    parse: (flag, text) => parseWhole(flag, text, 1, LIMITS.seeds),
  },
  /** Adds the offline bound to each result. It changes no replay, so it is no part of a run's identity. */
  bound: {
    help: 'also show a limit that no policy can beat with this much storage',
    commands: { replay: {} },
    parse: (_, text) => text === 'true',
  },
  /** How many of the most requested objects get results of their own. */
  byObject: {
    value: 'count',
    help: 'also give results for each of this many objects, the most requested first',
    commands: { replay: {} },
    parse: (flag, text) => parseWhole(flag, text, 1, LIMITS.rankedObjects),
    record: { part: 'variant', identity: 'run', optional: true },
  },
} as const satisfies Record<string, Setting>;

const CHANGE = {
  value: 'cache@time',
  list: true,
  commands: { replay: {} },
  split: splitList,
  parse: parseChange,
} as const;

const CHANGES = {
  /** `cache@time`: the cache goes down, and stays in its peers' configuration. */
  fail: {
    ...CHANGE,
    help: 'a cache goes down, and its peers skip it: 2@6h, 2@50% or 2@2026-03-01T09:00',
    // One text holds this option and the next three.
    record: {
      field: 'changes',
      part: 'group',
      identity: 'setup',
      canonical: canonicalChanges,
      options: changeOptions,
      clause: String,
    },
  },
  /** `cache@time`: the cache goes down, and is taken out of the configuration. */
  leave: { ...CHANGE, help: 'a cache is taken out of the configuration' },
  /** `cache@time`: the cache comes up empty. If this is its first change, it is absent until then. */
  join: { ...CHANGE, help: 'a cache comes up empty' },
  /** `cache@waypoint` or `cache@FILE`: a delay that changes over time. */
  distance: {
    ...CHANGE,
    value: 'cache@course',
    help: "a cache's delay changes: 4@waypoint:speed=5, or 4@FILE with rows of time and delay",
    parse: parseDistance,
    file: (text) => text.replace(/^\d+@/, ''),
  },
  /** Count outcomes in intervals of this length: a time, or a share of the log's span. */
  interval: {
    value: 'time',
    help: 'show hits over time, in steps of 1h or 5%',
    otherwise: '5% if caches change',
    commands: { replay: {} },
    parse: (_, text) => parseInterval(text),
    record: {
      part: 'group',
      identity: 'run',
      canonical: (text: string) => JSON.stringify(parseInterval(text)),
    },
  },
} as const satisfies Record<string, Setting>;

const DELAY = { list: true, split: splitDelays, parse: parsePeerDelay, file: String } as const;

const COSTS = {
  /** D, a share of the origin's time: one value, one per cache, or a CSV file with a matrix. */
  delay: {
    ...DELAY,
    value: 'share',
    help: "D: a peer's response time as a share of the origin's; one, one per cache, or a CSV file with a matrix",
    default: '0.2',
    commands: {
      replay: {},
      advise: { help: "D: a peer's response time as a share of the origin's" },
      table4: {
        help: "D for each row: a peer's response time as a share of the origin's",
        default: '0..1..0.2',
      },
    },
  },
  /** The same as a time, in place of `delay`. A bare number is milliseconds. */
  peerRtt: {
    ...DELAY,
    value: 'time',
    help: "a peer's response time, such as 5ms, in place of --delay",
    commands: { replay: {}, advise: {} },
  },
  /** A wasted hop costs D. */
  chargeDetours: {
    help: 'count the time of a hop to a cache that lacked the object',
    default: 'false',
    commands: { replay: {}, advise: { default: 'true' } },
    parse: (_, text) => text === 'true',
    record: { part: 'cost', identity: 'setup', clause: () => 'detours charged' },
  },
} as const satisfies Record<string, Setting>;

const SEARCH = {
  /** Two-exit's parameter of that name, for every replay of a table. */
  refresh: {
    value: 'rule',
    list: true,
    help: 'whether serving a peer counts as a use of the copy: none (it does not) or server (it does)',
    default: 'none',
    commands: { table4: {} },
    parse: (_, text) => oneOf('refresh rule', text, REFRESH_RULES),
  },
  /** The grid's step in `dup`. */
  step: {
    value: 'share',
    help: 'the step between the duplication levels that are tried, from 0 to 1',
    default: '0.01',
    commands: { table4: {} },
    parse: parseShare,
  },
  search: {
    value: 'method',
    help: 'refine (improve on a coarse grid) or exhaustive (try every combination)',
    default: 'refine',
    commands: { table4: {} },
    parse: (_, text) => oneOf('search', text, ['refine', 'exhaustive'] as const),
  },
  starts: {
    value: 'count',
    help: 'how many starting points the search for an equilibrium tries',
    default: '4',
    commands: { table4: {} },
    parse: (flag, text) => parseWhole(flag, text, 1, LIMITS.starts),
  },
} as const satisfies Record<string, Setting>;

export const SETTINGS = {
  ...under('Caches:', CACHES),
  ...under('Changes over time:', CHANGES),
  ...under('What a peer costs:', COSTS),
  ...under('The search:', SEARCH),
};
