import type { RuleSite } from '../eviction/rule.js';

/** Decides whether a cache takes an object that its policy wants it to store. */
export interface AdmissionRule<T = unknown> {
  name: string;
  /** What follows the name, as in `nth=2`. `text` is missing where the user left it out. */
  value?: { parse(text: string | undefined, caches: number, name: string): T };
  start(site: RuleSite, value: T): (cache: number, object: number) => boolean;
}
