import { browser, type BrowserResult } from './browser.js';
import type { ModelDefinition } from './definition.js';
import { duplication, type DuplicationResult } from './duplication.js';
import { lru, type LruResult } from './lru.js';
import { random, type RandomResult } from './random.js';
import { selfish, type SelfishResult } from './selfish.js';
import { sharing, type SharingResult } from './sharing.js';

export interface ModelResults {
  duplication: DuplicationResult;
  sharing: SharingResult;
  random: RandomResult;
  selfish: SelfishResult;
  browser: BrowserResult;
  lru: LruResult;
}

export type ModelName = keyof ModelResults;

export const MODELS: { [Name in ModelName]: ModelDefinition<ModelResults[Name]> } = {
  duplication,
  sharing,
  random,
  selfish,
  browser,
  lru,
};

export const MODEL_NAMES = Object.keys(MODELS) as ModelName[];
