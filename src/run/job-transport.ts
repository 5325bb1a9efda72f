// The replay job on the queue. Workers get numbers: no client's name, no path and no line of the
// log, and URLs only for a policy that hashes them.
import { z } from 'zod';
import { type Blob, toBlob } from '../parallel/queue/blob.js';
import { f64, hash, i32, u16, u32, u8, validated, whole } from '../parallel/queue/messages.js';
import type { GetBlob, Packer, Received } from '../parallel/queue/transport.js';
import type { Layout } from '../replay/layout.js';
import { UsageError } from '../support/errors.js';
import type { Names } from '../support/interner.js';
import { LIMITS } from '../support/limits.js';
import type { Trace } from '../trace/trace.js';
import type { PeerDelay } from './delays.js';
import { ownCode, usesOf } from './plugins/own-code.js';
import { replayOf, type Run, type RunTask } from './run.js';
import { parseVariant } from './settings/record.js';

/** Each field is named, so that one added to `Trace` is not sent to workers by accident. */
function anonymous(trace: Trace): Trace {
  const { counts, object, client, timeMs, sizeBytes, originTimeMs, url, urls, input, http } = trace;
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
    http,
    // Without its pages, this still gives each URL's length, by which messages are counted.
    urls: { pages: [], pageOf: urls.pageOf, ends: urls.ends },
    clientNames: { pages: [], pageOf: new Uint8Array(), ends: new Uint32Array() },
  };
}

function usedPages({ pages, pageOf, ends }: Names): Uint8Array[] {
  return pages.map((page, i) => page.subarray(0, ends[pageOf.lastIndexOf(i)] ?? 0));
}

function hashesUrls({ policyName: name, parameters }: RunTask): boolean {
  return name === 'carp' || name === 'home' || (name === 'two-exit' && parameters.by === 'hash');
}

/** A task may have a layout of its own, as long as the trace, so long traces get fewer tasks. */
const REQUESTS_A_CORE = 20_000_000;

export function packer(trace: Trace): Packer<RunTask, Run> {
  const layouts = new WeakMap<Layout, Blob>();
  const tasksPerCore = Math.min(
    32,
    Math.max(2, Math.floor(REQUESTS_A_CORE / trace.counts.requests)),
  );
  let allUrls: Blob | undefined;
  return {
    shared: toBlob(anonymous(trace)),
    width: (cores) => tasksPerCore * Math.max(cores, 8),
    pack(task) {
      const own = ownCode(usesOf(task)).at(0);
      if (own !== undefined) {
        throw new UsageError(
          `The ${own.title} was added to this process, and workers know only ` +
            'the built-in ones. Run it without --redis.',
        );
      }
      const layout = layouts.get(task.layout) ?? toBlob(task.layout);
      layouts.set(task.layout, layout);
      const urls = hashesUrls(task) ? (allUrls ??= toBlob(usedPages(trace.urls))) : undefined;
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
      return { wire, blobs: urls ? [layout, urls] : [layout] };
    },
    unpack({ setup, delays }, result) {
      const run = result as Run | null;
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

const equallyLong = (...columns: ArrayLike<unknown>[]): boolean =>
  columns.every(({ length }) => length === columns[0].length);
const UNEQUAL = 'its columns differ in length';

const TRACE = z
  .object({
    counts: z.object({ requests: whole, objects: whole, clients: whole }),
    input: z.object({ fields: z.array(z.string()), rules: z.object({ sample: z.number() }) }),
    object: i32,
    client: i32,
    timeMs: f64,
    sizeBytes: f64,
    originTimeMs: u32,
    url: i32,
    urls: z.object({ pageOf: u8, ends: u32 }),
    http: z
      .object({
        sentBytes: f64,
        bodyBytes: f64,
        facts: u8,
        storable: u8,
        lifetimeS: u32,
        answerMs: u32,
      })
      .optional(),
  })
  .refine(({ object, client }) => equallyLong(object, client), UNEQUAL)
  .refine(({ sizeBytes, originTimeMs, url }) => equallyLong(sizeBytes, originTimeMs, url), UNEQUAL);

const LAYOUT = z
  .object({
    cacheOf: u16,
    capacityBytes: f64,
    warmupRequests: z.array(whole),
    measuredRequests: z.array(whole),
    measuredFrom: i32,
    demands: z.array(
      z.object({ bytes: z.number(), times: z.object({ values: f64, counts: u32 }) }),
    ),
    ceiling: z.object({}),
    schedule: z.object({
      states: z.array(z.enum(['up', 'failed', 'absent'])),
      changes: z.array(z.object({ request: whole, cache: whole })),
    }),
  })
  .refine(({ capacityBytes, measuredFrom }) => equallyLong(capacityBytes, measuredFrom), UNEQUAL);

const REPLAY_TASKS = z.array(
  z.object({
    layout: hash,
    urls: hash.optional(),
    setup: z.object({ cacheCount: z.int().min(1).max(LIMITS.caches), seed: whole }),
    variant: z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()])),
    delays: z
      .array(
        z.object({
          option: z.enum(['--delay', '--peer-rtt']),
          values: z.array(z.number().nonnegative()).min(1),
          isMatrix: z.boolean(),
        }),
      )
      .min(1),
    chargeDetours: z.boolean(),
    keepVerdicts: z.boolean().optional(),
  }),
);

const TRACE_BLOB = { name: 'trace', schema: TRACE };
const URLS_BLOB = { name: 'URLs', schema: z.array(u8) };
const LAYOUT_BLOB = { name: 'layout', schema: LAYOUT, perTask: true };

export async function receive(
  traceHash: string,
  packed: unknown,
  getBlob: GetBlob,
): Promise<Received<Trace, RunTask>> {
  const sent = validated('task', REPLAY_TASKS, packed);
  const trace = await getBlob(TRACE_BLOB, traceHash);
  const urls = sent.find((task) => task.urls !== undefined)?.urls;
  const pages = urls === undefined ? [] : await getBlob(URLS_BLOB, urls);
  const tasks = [];
  for (const task of sent) {
    const layout = await getBlob(LAYOUT_BLOB, task.layout);
    if (
      layout.cacheOf.length !== trace.object.length ||
      layout.capacityBytes.length !== task.setup.cacheCount
    ) {
      throw new Error("a task's layout does not fit its trace and caches");
    }
    // The settings are parsed again, which checks them by their own declarations.
    const variant = await parseVariant(task.variant);
    tasks.push({
      ...task,
      ...replayOf(variant, task.setup.cacheCount, task.delays as PeerDelay[]),
      layout,
    });
  }
  return {
    key: `${traceHash} ${urls}`,
    shared: { ...trace, urls: { ...trace.urls, pages } } as Trace,
    tasks: tasks as unknown as RunTask[],
  };
}
