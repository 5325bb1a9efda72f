// The command line.
import { Command, Option } from 'commander';
import { LARGEST_SEED } from '../../dist/support/random.js';
import { UsageError } from '../../dist/index.js';
import { parseBytes, parsePositive, parseWhole } from '../../dist/support/units.js';

const MB = 2 ** 20;

function parseMegabytes(text) {
  const megabytes = parseBytes('--size', text) / MB;
  if (Number.isInteger(megabytes) && megabytes >= 1) return megabytes;
  throw new UsageError('--size must be a whole number of megabytes, such as 16MB.');
}

export function parseOptions(argv) {
  const flags = new Command('npm run validate --')
    .description('Record a workload through three Squids, replay their logs, and compare.')
    .addOption(
      new Option('--storage <kind>', "Squid's store").choices(['disk', 'memory']).default('disk'),
    )
    .option('--size <bytes>', "each cache's size, in whole megabytes", '16MB')
    .option('--requests <count>', 'requests in all', '12000')
    .option('--objects <count>', 'objects to draw from', '10000')
    .option('--seed <number>', "the workload's seed", '2')
    .option('--rate <number>', 'the most requests a second, over all caches', '60')
    .option('--tolerance <points>', 'exit with 1 if a gap is larger', '1')
    .option('--keep <folder>', 'keep the access logs there, as c1.log to c3.log')
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
    .parse(argv)
    .opts();
  return {
    store: { storage: flags.storage, sizeMb: parseMegabytes(flags.size) },
    requests: parseWhole('--requests', flags.requests, 3, 1_000_000),
    objects: parseWhole('--objects', flags.objects, 1, 10_000_000),
    seed: parseWhole('--seed', flags.seed, 0, LARGEST_SEED),
    rate: parsePositive('--rate', flags.rate),
    tolerance: parsePositive('--tolerance', flags.tolerance),
    keep: flags.keep,
  };
}
