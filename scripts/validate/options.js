// The command line.
import { Command, Option } from 'commander';
import { UsageError } from '../../dist/index.js';
import { LARGEST_SEED } from '../../dist/support/random.js';
import { parseBytes, parsePositive, parseWhole } from '../../dist/support/units.js';
import { WEB_PARAMETERS, webFlag } from '../../dist/workload/web/shape.js';

const MB = 2 ** 20;
const MOST_CACHES = 6;

/** The flags that each traffic takes, with their defaults. */
const DEFAULTS = {
  ideal: {
    storage: 'disk',
    tolerance: '1',
    requests: '12000',
    objects: '10000',
    seed: '2',
    rate: '60',
  },
  web: {
    memory: '4MB',
    ...Object.fromEntries(Object.entries(WEB_PARAMETERS).map(([name, { usual }]) => [name, usual])),
  },
};

function parseMegabytes(flag, text, least) {
  const megabytes = parseBytes(flag, text) / MB;
  if (Number.isInteger(megabytes) && megabytes >= least) return megabytes;
  throw new UsageError(`${flag} must be a whole number of megabytes, at least ${least}MB.`);
}

function trafficOption(name, about) {
  const defaults = Object.entries(DEFAULTS)
    .filter(([, flags]) => name in flags)
    .map(([traffic, flags]) => `${traffic}: ${flags[name]}`);
  return new Option(`${webFlag(name)} <value>`, `${about} (${defaults.join(', ')})`);
}

function readFlags(argv) {
  const command = new Command('npm run validate --')
    .description(
      'Record traffic through live Squids. For ideal traffic, also replay their logs and compare.',
    )
    .addOption(
      new Option('--traffic <kind>', 'what to send')
        .choices(Object.keys(DEFAULTS))
        .default('ideal'),
    )
    .option('--caches <count>', 'one Squid, or that many ICP siblings', '3')
    .option('--size <bytes>', "each cache's size, in whole megabytes", '16MB')
    .option('--keep <folder>', 'keep the logs, the configurations and truth.json there')
    .addOption(trafficOption('storage', "Squid's only store").choices(['disk', 'memory']))
    .addOption(trafficOption('tolerance', 'exit with 1 if a gap is more points than this'))
    .addOption(trafficOption('memory', 'cache_mem, beside a cache_dir of --size'))
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2));
  for (const [name, { about }] of Object.entries(WEB_PARAMETERS)) {
    command.addOption(trafficOption(name, about));
  }
  return command.parse(argv).opts();
}

export function parseOptions(argv) {
  const { traffic, caches, size, keep, ...given } = readFlags(argv);
  const stray = Object.keys(given).find((name) => !(name in DEFAULTS[traffic]));
  if (stray !== undefined) throw new UsageError(`--traffic ${traffic} takes no ${webFlag(stray)}.`);
  const { storage, tolerance, memory, ...workload } = { ...DEFAULTS[traffic], ...given };
  const common = { traffic, keep, caches: parseWhole('--caches', caches, 1, MOST_CACHES) };
  const sizeMb = parseMegabytes('--size', size, 1);
  if (traffic === 'web') {
    const stores = { diskMb: sizeMb, memoryMb: parseMegabytes('--memory', memory, 0) };
    return { ...common, stores, workload };
  }
  return {
    ...common,
    stores: storage === 'disk' ? { diskMb: sizeMb, memoryMb: 0 } : { diskMb: 0, memoryMb: sizeMb },
    store: { storage, sizeMb },
    tolerance: parsePositive('--tolerance', tolerance),
    workload: {
      requests: parseWhole('--requests', workload.requests, 3, 1_000_000),
      objects: parseWhole('--objects', workload.objects, 1, 10_000_000),
      seed: parseWhole('--seed', workload.seed, 0, LARGEST_SEED),
      rate: parsePositive('--rate', workload.rate),
    },
  };
}
