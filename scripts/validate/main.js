// npm run validate [-- --help]
// Exits with 1 if a gap is over its tolerance, and with 2 if a cache failed or nothing was measured.
//
// A check takes a program, prints its figures, and returns its gaps with their tolerances.
import { mkdtempSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkAdvice } from './check-advice.js';
import { checkIdeal } from './check-ideal.js';
import { checkPredictions } from './check-predictions.js';
import { checkReverse } from './check-reverse.js';
import { interruption } from './interruption.js';
import { parseOptions } from './options.js';
import { PROGRAMS } from './programs.js';

const CHECKS = {
  ideal: { check: checkIdeal, program: PROGRAMS.squid },
  predictions: { check: checkPredictions, program: PROGRAMS.squid },
  advice: { check: checkAdvice, program: PROGRAMS.squid },
  nginx: { check: checkReverse, program: PROGRAMS.nginx },
  varnish: { check: checkReverse, program: PROGRAMS.varnish },
};

/** Prints the verdict on a gap, and returns whether it passes. One that is not a number fails. */
function judge({ about, gap, tolerance, unit }, factor) {
  const most = Number((tolerance * factor).toPrecision(6));
  const passes = gap <= most;
  console.log(
    `${about}: ${gap.toFixed(2)}${unit}, ${passes ? 'within' : 'OVER'} the tolerance of ${most}.`,
  );
  return passes;
}

async function validate({ checks, factor, keep }, signal) {
  // A missing program is found before minutes are spent on another.
  const programs = new Map(Object.keys(checks).map((name) => [name, CHECKS[name].program()]));
  const root = keep ?? mkdtempSync(join(tmpdir(), 'coopcache-logs-'));
  let status = 0;
  try {
    for (const [name, options] of Object.entries(checks)) {
      console.log(`== ${name} ==\n`);
      const context = { folder: join(root, name), signal };
      const gaps = await CHECKS[name].check(programs.get(name), options, context);
      console.log();
      for (const gap of gaps) if (!judge(gap, factor)) status = 1;
      console.log();
    }
    return status;
  } finally {
    if (keep === undefined) rmSync(root, { recursive: true });
  }
}

const signal = interruption();
try {
  process.exitCode = await validate(parseOptions(process.argv), signal);
} catch (error) {
  if (!signal.aborted) console.error(error.message);
  process.exitCode = signal.aborted ? 128 + constants.signals[signal.reason] : 2;
}
