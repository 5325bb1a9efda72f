// A search's saved progress. A search is a pure function of its replays, so no position within it
// is saved: it starts again, takes the same steps, and finds the replays done. Only an exhaustive
// search that is too large to remember its vectors has a position, its frontier.
import { Frontier, type Span } from './frontier.js';
import { type Evaluate, keyOf, type Levels, type Point, toPoint } from './landscape.js';
import { indices } from '../../../support/collections.js';
import type { Watcher } from '../../../support/progress.js';
import { Autosave } from '../../autosave.js';

export interface CheckpointPart {
  /** Parts of `vectors` add up. Of two frontiers, the one with more replays is kept. */
  kind: 'vectors' | 'frontier';
  replays: number;
  numbers: Float64Array;
}

/** Where searches keep their progress. Only a store makes one. */
export interface Checkpoints {
  /** @internal Parts that are not as they were written are only counted. */
  load(fingerprint: string): { parts: CheckpointPart[]; damaged: number };
  /** @internal All the parts or none. */
  save(fingerprint: string, parts: readonly CheckpointPart[]): void;
  /** @internal */
  discard(fingerprint: string): void;
}

type Replayed = Pick<Point, 'levels' | 'sums'>;

/** How many saved vectors are replayed again, to see that the rules are still the same. */
const SPOT_CHECKS = 4;

/** A vector is its levels and then its sums. They follow the numbers of `head`. */
function pack(head: number[], points: readonly Replayed[], caches: number): Float64Array {
  const numbers = new Float64Array(head.length + 3 * caches * points.length);
  numbers.set(head);
  points.forEach(({ levels, sums }, i) => {
    numbers.set(levels, head.length + 3 * caches * i);
    numbers.set(sums, head.length + 3 * caches * i + caches);
  });
  return numbers;
}

function unpack(numbers: Float64Array, caches: number): Replayed[] {
  return indices(numbers.length / (3 * caches)).map((i) => {
    const at = 3 * caches * i;
    return {
      levels: indices(caches).map((cache) => numbers[at + cache]),
      sums: numbers.subarray(at + caches, at + 3 * caches),
    };
  });
}

/** The number of spans, their ends, and then the bests. */
function packFrontier({ done, bests }: Frontier, caches: number): Float64Array {
  return pack([done.length, ...done.flat()], bests, caches);
}

function unpackFrontier(numbers: Float64Array, caches: number): Frontier {
  const done = indices(numbers[0]).map((i): Span => [numbers[1 + 2 * i], numbers[2 + 2 * i]]);
  const bests = unpack(numbers.subarray(1 + 2 * done.length), caches);
  return new Frontier(
    done,
    bests.map(({ levels, sums }) => toPoint(levels, sums)),
  );
}

export class Checkpoint {
  frontier = new Frontier();
  private readonly recalled = new Map<string, Replayed>();
  private fresh: Replayed[] = [];
  private frontierMoved = false;
  private readonly autosave: Autosave;

  /** Without a store, it has nothing and keeps nothing. */
  constructor(
    private readonly store: Checkpoints | undefined,
    private readonly fingerprint: string,
    private readonly caches: number,
    private readonly watcher: Watcher,
  ) {
    const { parts = [], damaged = 0 } = store?.load(fingerprint) ?? {};
    if (damaged > 0) watcher.onNotice?.('Some saved progress is damaged, and is replayed again.');
    for (const { kind, numbers } of parts) {
      if (kind === 'frontier') this.frontier = unpackFrontier(numbers, caches);
      else for (const each of unpack(numbers, caches)) this.recalled.set(keyOf(each.levels), each);
    }
    this.autosave = new Autosave(() => this.save(), watcher);
  }

  /** The replays that need not be made. */
  get replays(): number {
    return this.recalled.size + this.frontier.count;
  }

  /** Two builds can share a version number, so a few saved vectors have to prove themselves. */
  async verify(replay: (vectors: Levels[]) => Promise<Float64Array>): Promise<void> {
    const all = [...this.frontier.bests, ...this.recalled.values()];
    if (all.length === 0) return;
    const sample = indices(SPOT_CHECKS).map(
      (i) => all[Math.round((i * (all.length - 1)) / (SPOT_CHECKS - 1))],
    );
    const actual = await replay(sample.map(({ levels }) => levels));
    if (sample.flatMap(({ sums }) => [...sums]).every((each, i) => each === actual[i])) return;
    this.watcher.onNotice?.('The saved progress is from other replay rules, and is discarded.');
    this.store?.discard(this.fingerprint);
    this.recalled.clear();
    this.frontier = new Frontier();
  }

  /** Replays only the vectors that are not saved, and saves those that the search remembers. */
  around(replay: (vectors: Levels[]) => Promise<Float64Array>): Evaluate {
    const width = 2 * this.caches;
    return async (vectors, remembered) => {
      if (!remembered || this.store === undefined) return replay(vectors);
      const all = new Float64Array(width * vectors.length);
      const missing = indices(vectors.length).filter((i) => {
        const saved = this.recalled.get(keyOf(vectors[i]));
        if (saved !== undefined) all.set(saved.sums, width * i);
        return saved === undefined;
      });
      if (missing.length === 0) return all;
      const replayed = await replay(missing.map((i) => vectors[i]));
      missing.forEach((i, at) => {
        const sums = replayed.subarray(width * at, width * (at + 1));
        all.set(sums, width * i);
        this.fresh.push({ levels: vectors[i], sums });
      });
      this.autosave.touch();
      return all;
    };
  }

  noteFrontier(): void {
    this.frontierMoved = true;
    if (this.store !== undefined) this.autosave.touch();
  }

  close(): void {
    this.autosave.close();
  }

  private save(): void {
    const { fresh, frontier, caches } = this;
    const parts: CheckpointPart[] = [];
    if (fresh.length > 0) {
      parts.push({ kind: 'vectors', replays: fresh.length, numbers: pack([], fresh, caches) });
    }
    if (this.frontierMoved) {
      const numbers = packFrontier(frontier, caches);
      parts.push({ kind: 'frontier', replays: frontier.count, numbers });
    }
    this.store?.save(this.fingerprint, parts);
    this.fresh = [];
    this.frontierMoved = false;
  }
}
