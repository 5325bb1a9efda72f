// The kinds of parameter that a policy can declare.
import { oneOf, UsageError } from '../support/errors.js';
import { perCache } from '../support/lists.js';
import {
  parseAtLeastZero,
  parseBytes,
  parsePeriod,
  parsePositive,
  parseShare,
  parseWhole,
} from '../support/units.js';
import type { Parameter } from './policy.js';

export function flag(help: string): Parameter<boolean> {
  return {
    help,
    parse: (text, _, name) =>
      ['true', '1'].includes(oneOf(name, text ?? 'false', ['true', 'false', '1', '0'])),
  };
}

/** The first choice is the default. */
export function choice<const T extends string>(help: string, choices: readonly T[]): Parameter<T> {
  return {
    help,
    syntax: choices.join('|'),
    parse: (text, _, name) => oneOf(name, text ?? choices[0], choices),
  };
}

export function share(help: string, fallback: number): Parameter<number> {
  return {
    help: `${help} (default ${fallback})`,
    syntax: 'SHARE',
    parse: (text, _, name) => parseShare(name, text ?? String(fallback)),
  };
}

/** Undefined where it is left out, so that results and identities leave it out too. */
export function properShare(help: string): Parameter<number | undefined> {
  return {
    unrecorded: undefined,
    help,
    syntax: 'SHARE',
    parse(text, _, name) {
      const value = text === undefined ? undefined : parseShare(name, text);
      if (value !== 0 && value !== 1) return value;
      throw new UsageError(`${name} must be above 0 and below 1.`);
    },
  };
}

export function whole(
  help: string,
  fallback: number,
  least: number,
  most: number,
): Parameter<number> {
  return {
    help: `${help} (default ${fallback})`,
    syntax: 'N',
    parse: (text, _, name) => parseWhole(name, text ?? String(fallback), least, most),
  };
}

/** In milliseconds. */
export function period(help: string, fallback: string): Parameter<number> {
  return {
    help: `${help} (default ${fallback})`,
    syntax: 'TIME',
    parse: (text, _, name) => parsePeriod(name, text ?? fallback),
  };
}

/** Any number of values, or null where it is left out. */
export function slashList<T>(
  help: string,
  syntax: string,
  parseOne: (name: string, text: string) => T,
): Parameter<T[] | null> {
  return {
    help,
    syntax: `${syntax}[/...]`,
    parse: (text, _, name) => text?.split('/').map((item) => parseOne(name, item)) ?? null,
  };
}

export function positive(help: string, fallback: number): Parameter<number> {
  return {
    help: `${help} (default ${fallback})`,
    syntax: 'N',
    parse: (text, _, name) => parsePositive(name, text ?? String(fallback)),
  };
}

export function nonNegative(help: string, fallback: number, most: number): Parameter<number> {
  return {
    help: `${help} (default ${fallback})`,
    syntax: 'N',
    parse(text, _, name) {
      const value = parseAtLeastZero(name, text ?? String(fallback));
      if (value <= most) return value;
      throw new UsageError(`${name} can be at most ${most}.`);
    },
  };
}

/** Null where it is left out or is `none`. */
export function bytesOrNone(help: string): Parameter<number | null> {
  return {
    help,
    syntax: 'BYTES',
    parse(text = 'none', _, name) {
      const bytes = text === 'none' ? null : parseBytes(name, text);
      if (bytes !== 0) return bytes;
      throw new UsageError(`${name} must be at least one byte, or none.`);
    },
  };
}

/** Takes one value for all caches, or with slashes one for each. */
export function eachCache<T>(parameter: Parameter<T>): Parameter<T[]> {
  return {
    help: parameter.help,
    syntax: parameter.syntax && `${parameter.syntax}[/...]`,
    parse(text, caches, name) {
      const values = (text?.split('/') ?? [undefined]).map((item) =>
        parameter.parse(item, caches, name),
      );
      return perCache(name, values, caches);
    },
  };
}

export function weightPerCache(help: string): Parameter<number[] | null> {
  return {
    help,
    syntax: 'N/...',
    parse(text, caches, name) {
      const weights = text?.split('/').map((weight) => parsePositive(name, weight));
      return weights === undefined ? null : perCache(name, weights, caches);
    },
  };
}

export function namePerCache(help: string): Parameter<string[]> {
  return {
    help,
    syntax: 'NAME/...',
    parse(text, caches, name) {
      const names = text?.split('/') ?? Array.from({ length: caches }, (_, i) => `cache${i + 1}`);
      if (names.length === caches && new Set(names).size === caches && !names.includes(''))
        return names;
      throw new UsageError(`${name} needs a different name for each of the ${caches} caches.`);
    },
  };
}
