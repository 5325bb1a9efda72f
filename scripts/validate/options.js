// The command line.
import { Command, Option } from 'commander';
import { UsageError } from '../../dist/index.js';
import { LARGEST_SEED } from '../../dist/support/random.js';
import { parseBytes, parsePositive, parseWhole } from '../../dist/support/units.js';
import { WEB_PARAMETERS, webFlag, webShape } from '../../dist/workload/web/shape.js';

const MB = 2 ** 20;
const MOST_CACHES = 6;

const WEB = {
  ...Object.fromEntries(Object.entries(WEB_PARAMETERS).map(([name, { usual }]) => [name, usual])),
  // Up to four recordings run at once.
  rate: '100',
};
const SQUID_WEB = { memory: '4MB', ...WEB };

/** The flags that each check takes, with their defaults. */
const DEFAULTS = {
  ideal: { storage: 'disk', requests: '12000', objects: '10000', seed: '2', rate: '60' },
  predictions: SQUID_WEB,
  advice: SQUID_WEB,
  nginx: WEB,
  varnish: WEB,
};

function parseMegabytes(flag, text, least) {
  const megabytes = parseBytes(flag, text) / MB;
  if (Number.isInteger(megabytes) && megabytes >= least) return megabytes;
  throw new UsageError(`${flag} must be a whole number of megabytes, at least ${least}MB.`);
}

function checkOption(name, about) {
  const defaults = Object.entries({ ideal: DEFAULTS.ideal, 'other checks': SQUID_WEB })
    .filter(([, flags]) => name in flags)
    .map(([check, flags]) => `${check}: ${flags[name]}`);
  return new Option(`${webFlag(name)} <value>`, `${about} (${defaults.join(', ')})`);
}

function readFlags(argv) {
  const command = new Command('npm run validate --')
    .description(
      'Send traffic through live caches, and compare what they do with what was predicted.',
    )
    .addOption(
      new Option('--check <names...>', 'what to check')
        .choices(Object.keys(DEFAULTS))
        .default(Object.keys(DEFAULTS), 'all'),
    )
    .option('--caches <count>', 'how many caches a cluster has', '3')
    .option('--size <bytes>', "each cache's size, in whole megabytes", '16MB')
    .option('--tolerance <factor>', 'multiply every tolerance by this', '1')
    .option('--keep <folder>', 'keep the logs, the configurations and truth.json there')
    .addOption(checkOption('storage', "Squid's only store").choices(['disk', 'memory']))
    .addOption(checkOption('memory', "Squid's cache_mem, beside a cache_dir of --size"))
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2));
  for (const [name, { about }] of Object.entries(WEB_PARAMETERS)) {
    command.addOption(checkOption(name, about));
  }
  return command.parse(argv).opts();
}

function optionsOf(check, caches, sizeMb, given) {
  const { storage, memory, ...workload } = Object.fromEntries(
    Object.entries(DEFAULTS[check]).map(([name, usual]) => [name, given[name] ?? usual]),
  );
  if (check !== 'ideal') {
    return {
      caches: parseWhole('--caches', caches, 2, MOST_CACHES),
      store: { diskMb: sizeMb, memoryMb: parseMegabytes('--memory', memory ?? '0', 0) },
      workload: webShape(workload),
    };
  }
  return {
    caches: parseWhole('--caches', caches, 1, MOST_CACHES),
    storage,
    sizeMb,
    workload: {
      requests: parseWhole('--requests', workload.requests, 3, 1_000_000),
      objects: parseWhole('--objects', workload.objects, 1, 10_000_000),
      seed: parseWhole('--seed', workload.seed, 0, LARGEST_SEED),
      rate: parsePositive('--rate', workload.rate),
    },
  };
}

/** `checks` has the options of each check that is to run, by its name. */
export function parseOptions(argv) {
  const { check: names, caches, size, tolerance, keep, ...given } = readFlags(argv);
  const stray = Object.keys(given).find((flag) => !names.some((name) => flag in DEFAULTS[name]));
  if (stray !== undefined) {
    throw new UsageError(`--check ${names.join(' ')} takes no ${webFlag(stray)}.`);
  }
  const sizeMb = parseMegabytes('--size', size, 1);
  return {
    keep,
    factor: parsePositive('--tolerance', tolerance),
    checks: Object.fromEntries(names.map((name) => [name, optionsOf(name, caches, sizeMb, given)])),
  };
}
