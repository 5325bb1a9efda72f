// The kinds of parameter that a policy can declare.
import { oneOf, UsageError } from '../support/errors.js';
import { perCache } from '../support/lists.js';
import { quote } from '../support/text.js';
import { parseQuantity, parseShare } from '../support/units.js';
import type { Parameter } from './policy.js';

export function flag(help: string): Parameter<boolean> {
  return {
    help,
    parse: (text, _, name) => oneOf(name, text ?? 'false', ['true', 'false']) === 'true',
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

export function sharePerCache(help: string, fallback: number): Parameter<number[]> {
  return {
    help: `${help} (default ${fallback})`,
    syntax: 'SHARE[/...]',
    parse(text, caches, name) {
      const shares = text?.split('/').map((share) => parseShare(name, share));
      return perCache(name, shares ?? [fallback], caches);
    },
  };
}

export function weightPerCache(help: string): Parameter<number[] | null> {
  const parseWeight = (name: string, text: string): number => {
    const quantity = parseQuantity(text);
    if (quantity?.unit === '' && quantity.amount > 0) return quantity.amount;
    throw new UsageError(`${name}: ${quote(text)} is not a positive number.`);
  };
  return {
    help,
    syntax: 'N/...',
    parse(text, caches, name) {
      const weights = text?.split('/').map((weight) => parseWeight(name, weight));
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
