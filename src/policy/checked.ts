// A user's own policy runs with its calls and verdicts checked, so that a slip stops the run.
// Unchecked, a wrong number would corrupt a list of copies, and pass for a result or never end.
import { type CacheGroup, NO_COPY } from '../cache/cache-group.js';
import { failureOf } from '../support/registry.js';
import { isBelow } from '../support/units.js';
import type { Details, Policy, Router, Site } from './policy.js';
import { lastAskedOf, serverOf } from './verdict.js';

type Kind = 'cache' | 'object' | 'copy' | 'bytes' | 'times';

const GROUP_CALLS: Record<string, Kind[]> = {
  find: ['cache', 'object'],
  store: ['cache', 'object'],
  allCopies: [],
  firstCopy: ['object'],
  nextCopy: ['copy'],
  cacheOf: ['copy'],
  objectOf: ['copy'],
  isDuplicate: ['copy'],
  use: ['copy'],
  evict: ['copy'],
};

const NETWORK_CALLS: Record<string, Kind[]> = {
  stateOf: ['cache'],
  isMeasuring: ['cache'],
  isNearer: ['cache', 'cache', 'cache'],
  nearestCopy: ['cache', 'object'],
  queryAll: ['cache', 'object'],
  query: ['cache', 'cache', 'object'],
  fetch: ['cache', 'cache', 'object'],
  fetchInVain: ['cache', 'cache', 'object'],
  announce: ['cache', 'bytes', 'times'],
  falseHit: ['cache'],
  falseMiss: ['cache'],
};

const WANTED: Record<Kind, string> = {
  cache: "a cache's number, counted from 0",
  object: "an object's number",
  copy: 'a copy that a cache holds',
  bytes: 'a whole number of bytes',
  times: 'a whole number',
};

function fits(group: CacheGroup, kind: Kind, value: number): boolean {
  if (kind === 'cache') return isBelow(value, group.caches);
  if (kind === 'object') return isBelow(value, group.sizeBytes.length);
  if (kind === 'times') return value === undefined || isBelow(value, 2 ** 31);
  if (kind === 'bytes') return isBelow(value, Number.MAX_SAFE_INTEGER);
  return (
    isBelow(value, 2 ** 29) &&
    value !== NO_COPY &&
    group.objectOf(value) !== undefined &&
    group.isHeld(value)
  );
}

type Methods = Record<string, (...values: number[]) => unknown>;

/** A stand-in for `site.group` or `site.network`. */
function guarded<K extends 'group' | 'network'>(
  site: Site,
  name: K,
  calls: Record<string, Kind[]>,
): Site[K] {
  const { group } = site;
  const real = site[name] as unknown as Methods;
  const standIn = Object.create(real) as Methods;
  for (const [method, kinds] of Object.entries(calls)) {
    standIn[method] = (...values) => {
      const wrong = kinds.findIndex((kind, i) => !fits(group, kind, values[i]));
      if (wrong >= 0) {
        throw new Error(
          `${name}.${method}(${kinds.join(', ')}) got ${values[wrong]}, which is not ${WANTED[kinds[wrong]]}`,
        );
      }
      if (method === 'store' && group.find(values[0], values[1]) !== NO_COPY) {
        throw new Error('group.store got an object that the cache already holds');
      }
      if (method === 'store' && (site.network.stateOf(values[0]) ?? 'up') !== 'up') {
        throw new Error('group.store got a cache that is down. Ask network.stateOf first');
      }
      return real[method](...values);
    };
  }
  return standIn as unknown as Site[K];
}

function checkFigures(figures: Details = {}): void {
  const wrong = Object.entries(figures).find(([, value]) => !Number.isFinite(value));
  if (wrong) throw new Error(`its figure ${wrong[0]} is ${wrong[1]}, which is not a finite number`);
}

/** `holders` had the object before the request. */
function checkVerdict(verdict: number, holders: readonly number[], caches: number): void {
  if (!isBelow(verdict, 2 ** 31)) {
    throw new Error(
      'it returned no verdict. Return servedBy(cache), missedAt(cache) or FROM_ORIGIN',
    );
  }
  if (lastAskedOf(verdict) >= caches) {
    throw new Error(
      `its verdict names cache ${lastAskedOf(verdict)}, and the last is ${caches - 1}`,
    );
  }
  if (serverOf(verdict) >= 0 && !holders.includes(serverOf(verdict))) {
    throw new Error(
      `it says that cache ${serverOf(verdict)} served an object that it did not hold`,
    );
  }
}

function failure({ name }: Policy, when: string, error: unknown): unknown {
  return failureOf(`policy ${name}`, when, error);
}

/** The site that a user's policy sees. Its listeners fail as the policy does. */
function guardedSite(site: Site, policy: Policy): Site {
  const listening =
    <T>(when: string, listener: () => T) =>
    (): T => {
      try {
        return listener();
      } catch (error) {
        throw failure(policy, when, error);
      }
    };
  const network = guarded(site, 'network', NETWORK_CALLS);
  network.onChange = (listener) => site.network.onChange(listening('at a change', listener));
  return {
    ...site,
    group: guarded(site, 'group', GROUP_CALLS),
    network,
    declareReach(reaches) {
      if (typeof reaches !== 'function') throw new Error('declareReach needs a function');
      site.declareReach(reaches);
    },
    plot(name, cache, request, value) {
      if (!fits(site.group, 'cache', cache) || !isBelow(request, site.trace.counts.requests)) {
        throw new Error(
          `plot(name, cache, request, value) got cache ${cache} and request ${request}`,
        );
      }
      checkFigures({ [name]: value });
      site.plot(String(name), cache, request, value);
    },
    onEnd: (report) =>
      site.onEnd(
        listening('at the end', () => {
          const { details, cacheDetails } = report() ?? {};
          [details, ...(cacheDetails ?? [])].forEach(checkFigures);
          return { details, cacheDetails };
        }),
      ),
  };
}

export function checked(policy: Policy): Policy {
  return {
    ...policy,
    start(site, parameters) {
      const { group } = site;
      let route: Router;
      try {
        route = policy.start(guardedSite(site, policy), parameters);
      } catch (error) {
        throw failure(policy, 'to start', error);
      }
      const holders: number[] = [];
      return (cache, object, request) => {
        holders.length = 0;
        for (let copy = group.firstCopy(object); copy !== NO_COPY; copy = group.nextCopy(copy)) {
          holders.push(group.cacheOf(copy));
        }
        try {
          const verdict = route(cache, object, request);
          checkVerdict(verdict, holders, group.caches);
          return verdict;
        } catch (error) {
          throw failure(policy, `at request ${request + 1}`, error);
        }
      };
    },
  };
}
