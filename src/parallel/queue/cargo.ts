// What leaves the coordinator. Workers get numbers: no client's name, no path and no line of the
// log, and URLs only for a policy that hashes them.
import { isBuiltIn } from '../../policy/registry.js';
import { type ParsedPolicy, parsePolicy } from '../../policy/spec.js';
import type { Layout } from '../../replay/layout.js';
import { UsageError } from '../../support/errors.js';
import type { Names } from '../../support/interner.js';
import type { Trace } from '../../trace/trace.js';
import type { JobName, TaskResult, Shared, Task } from '../jobs.js';
import { type Parcel, toParcel } from './parcel.js';

export interface Packed {
  /** The task, with hashes in place of its parcels. */
  wire: unknown;
  parcels: Parcel[];
}

export interface Cargo<J extends JobName> {
  shared: Parcel;
  /** Enough tasks to fill the batches of these cores, and of some that may come later. */
  width(cores: number): number;
  pack(task: Task<J>): Packed;
  /** Puts back what `pack` withheld. It is undefined for a result that cannot be this task's. */
  unpack(task: Task<J>, result: unknown): TaskResult<J> | undefined;
}

/** Vectors under way lie in the coordinator's memory, at about 100 bytes each. */
const MOST_VECTORS = 2_000_000;

function kernelCargo(shared: Shared<'kernel'>): Cargo<'kernel'> {
  const sumsPerVector = 2 * shared.plan.caches.length;
  let largestTask = 1;
  return {
    shared: toParcel(shared),
    width: (cores) => Math.min(64 * Math.max(cores, 32), Math.ceil(MOST_VECTORS / largestTask)),
    pack(vectors) {
      largestTask = Math.max(largestTask, vectors.length);
      return { wire: vectors, parcels: [] };
    },
    unpack: (vectors, sums) =>
      sums instanceof Float64Array && sums.length === sumsPerVector * vectors.length
        ? sums
        : undefined,
  };
}

/** Each field is named, so that one added to `Trace` cannot leave unnoticed. */
function anonymous(trace: Trace): Trace {
  const { counts, object, client, timeMs, sizeBytes, originTimeMs, url, urls, input } = trace;
  return {
    counts,
    input: {
      files: [],
      fields: input.fields,
      rules: { ...input.rules, peer: [] },
      formatOptions: {},
      keptBytes: input.keptBytes,
      skippedBytes: {},
      warnings: [],
    },
    object,
    client,
    source: new Uint16Array(),
    timeMs,
    sizeBytes,
    originTimeMs,
    url,
    // Without its pages, this still gives each URL's length, by which messages are counted.
    urls: { pages: [], pageOf: urls.pageOf, ends: urls.ends },
    clientNames: { pages: [], pageOf: new Uint8Array(), ends: new Uint32Array() },
  };
}

function usedPages({ pages, pageOf, ends }: Names): Uint8Array[] {
  return pages.map((page, i) => page.subarray(0, ends[pageOf.lastIndexOf(i)] ?? 0));
}

function hashesUrls({ policy: { name }, parameters }: ParsedPolicy): boolean {
  return name === 'carp' || name === 'home' || (name === 'two-exit' && parameters.by === 'hash');
}

/** A task may have a layout of its own, as long as the trace, so long traces get fewer tasks. */
const REQUESTS_A_CORE = 20_000_000;

function replayCargo(trace: Trace): Cargo<'replay'> {
  const layouts = new WeakMap<Layout, Parcel>();
  const tasksPerCore = Math.min(
    32,
    Math.max(2, Math.floor(REQUESTS_A_CORE / trace.counts.requests)),
  );
  let allUrls: Parcel | undefined;
  return {
    shared: toParcel(anonymous(trace)),
    width: (cores) => tasksPerCore * Math.max(cores, 8),
    pack(task) {
      const parsed = parsePolicy(task.variant.policy, task.setup.cacheCount);
      if (!isBuiltIn(parsed.policy)) {
        throw new UsageError(
          `The policy ${parsed.policy.name} was added to this process, and workers know only ` +
            'the built-in ones. Run it without --redis.',
        );
      }
      const layout = layouts.get(task.layout) ?? toParcel(task.layout);
      layouts.set(task.layout, layout);
      const urls = hashesUrls(parsed) ? (allUrls ??= toParcel(usedPages(trace.urls))) : undefined;
      const wire = {
        ...task,
        layout: layout.hash,
        urls: urls?.hash,
        // These only label the result, and may name files.
        setup: {
          ...task.setup,
          assign: '',
          changes: null,
          ...(task.setup.assignSha256 && { assignSha256: '' }),
        },
        delays: task.delays.map((delay) => ({ ...delay, text: '' })),
      };
      return { wire, parcels: urls ? [layout, urls] : [layout] };
    },
    unpack({ setup, delays }, result) {
      const run = result as TaskResult<'replay'> | null;
      if (!Array.isArray(run?.results) || run.results.length !== delays.length) return undefined;
      const results = run.results.map((each, i) => ({
        ...each,
        ...setup,
        peerDelay: delays[i].text,
      }));
      return { ...run, results };
    },
  };
}

const CARGO: { [J in JobName]: (shared: Shared<J>) => Cargo<J> } = {
  kernel: kernelCargo,
  replay: replayCargo,
};

export function cargoOf<J extends JobName>(name: J, shared: Shared<J>): Cargo<J> {
  return CARGO[name](shared);
}
