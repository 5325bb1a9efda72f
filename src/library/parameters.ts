// The kinds of parameter that a user's policy or rule can declare. Each checks its arguments, so
// that a mistake in a declaration is not blamed on whoever gives the parameter a value.
import * as kinds from '../policy/parameters.js';
import type { Parameter } from '../policy/policy.js';
import { errorMessage, UsageError } from '../support/errors.js';

function need(call: string, holds: boolean, what: string): void {
  if (!holds) throw new UsageError(`parameters.${call} needs ${what}.`);
}

function needHelp(call: string, help: string): void {
  need(call, typeof help === 'string', 'a line of help as its first argument');
}

function withDefault<T>(
  call: string,
  help: string,
  fallback: string | number,
  parameter: Parameter<T>,
): Parameter<T> {
  needHelp(call, help);
  need(call, fallback !== undefined, 'a default as its second argument');
  try {
    parameter.parse(undefined, 1, 'its default');
  } catch (error) {
    throw new UsageError(`parameters.${call} cannot use ${errorMessage(error)}`);
  }
  return parameter;
}

/** False unless it is named. */
export function flag(help: string): Parameter<boolean> {
  needHelp('flag(help)', help);
  return kinds.flag(help);
}

/** One of some words. The first is the default. */
export function choice<const T extends string>(help: string, choices: readonly T[]): Parameter<T> {
  const call = 'choice(help, choices)';
  needHelp(call, help);
  const areWords = Array.isArray(choices) && choices.every((each) => typeof each === 'string');
  need(call, areWords && choices.length > 0, 'an array of words as its second argument');
  return kinds.choice(help, choices);
}

/** From 0 to 1. */
export function share(help: string, fallback: number): Parameter<number> {
  return withDefault('share(help, default)', help, fallback, kinds.share(help, fallback));
}

/** A whole number from `least` to `most`. */
export function whole(
  help: string,
  fallback: number,
  least = 0,
  most = Number.MAX_SAFE_INTEGER,
): Parameter<number> {
  const call = 'whole(help, default, least, most)';
  need(call, least <= most, 'numbers for least and most, in that order');
  return withDefault(call, help, fallback, kinds.whole(help, fallback, least, most));
}

/** Any number above 0. */
export function positive(help: string, fallback: number): Parameter<number> {
  return withDefault('positive(help, default)', help, fallback, kinds.positive(help, fallback));
}

/** A time such as `90s`, which comes in milliseconds. A bare number is seconds. */
export function period(help: string, fallback: string | number): Parameter<number> {
  return withDefault('period(help, default)', help, fallback, kinds.period(help, String(fallback)));
}

/** Takes one value for all caches, or with slashes one for each. */
export function eachCache<T>(parameter: Parameter<T>): Parameter<T[]> {
  const what = 'another parameter, such as parameters.share(help, default)';
  need('eachCache(parameter)', 'parse' in Object(parameter), what);
  return kinds.eachCache(parameter);
}
