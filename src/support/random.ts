/** Spreads every bit of a 32-bit value over all the others (MurmurHash3's finaliser). */
export function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

export const LARGEST_SEED = 2 ** 32 - 1;

/** Streams 1 and 2 are those of the assignment and of a search's starts. */
export const STREAMS = {
  policy: 3,
  eviction: 4,
  admission: 5,
  firstCache: 2 ** 16,
  firstWaypoint: 2 ** 17,
};

/**
 * Seeded random numbers from the sfc32 generator. Stored seeds must keep their meaning in every
 * release, so the sequence is fixed here and not left to a dependency.
 */
export class Random {
  private readonly state: Int32Array;

  /** Generators with one seed and different `stream`s are independent. */
  constructor(seed: number, stream = 0) {
    this.state = Int32Array.of(scramble(seed), scramble(stream + 1), 0x9e3779b9, 1);
    for (let i = 0; i < 16; i++) this.next();
  }

  /** Uniform on [0, 1). */
  next(): number {
    const state = this.state;
    const result = state[0] + state[1] + state[3]++;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    return (result >>> 0) / 2 ** 32;
  }

  /** Uniform on the integers from 0 to `bound` − 1. */
  below(bound: number): number {
    return Math.floor(this.next() * bound);
  }

  shuffle<T extends { length: number; [index: number]: unknown }>(items: T): T {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      [items[i], items[j]] = [items[j], items[i]];
    }
    return items;
  }
}
