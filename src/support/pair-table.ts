import { scramble } from './random.js';

/** A number for each pair of cache and object, 0 until set. Memory grows with the pairs that are. */
export class PairTable {
  /** Triples of cache + 1, object and value, open-addressed; 0 marks a free triple. */
  private slots = new Int32Array(3 * 1024);
  private count = 0;

  get(cache: number, object: number): number {
    return this.slots[this.find(cache, object) + 2];
  }

  set(cache: number, object: number, value: number): void {
    const slots = this.slots;
    const at = this.find(cache, object);
    slots[at + 2] = value;
    if (slots[at] !== 0) return;
    slots[at] = cache + 1;
    slots[at + 1] = object;
    if (++this.count > slots.length / 4) this.rehash();
  }

  private find(cache: number, object: number): number {
    const slots = this.slots;
    let at = 3 * (scramble(object + Math.imul(cache, 0x9e3779b1)) & (slots.length / 3 - 1));
    while (slots[at] !== 0 && (slots[at] !== cache + 1 || slots[at + 1] !== object)) {
      at = at + 3 === slots.length ? 0 : at + 3;
    }
    return at;
  }

  private rehash(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    this.count = 0;
    for (let at = 0; at < old.length; at += 3) {
      if (old[at] !== 0) this.set(old[at] - 1, old[at + 1], old[at + 2]);
    }
  }
}
