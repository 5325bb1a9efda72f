import { browser, type BrowserResult } from './model-browser.js';
import type { ModelDefinition } from './model-definition.js';
import { duplication, type DuplicationResult } from './model-duplication.js';
import { lru, type LruResult } from './model-lru.js';
import { random, type RandomResult } from './model-random.js';
import { selfish, type SelfishResult } from './model-selfish.js';
import { sharing, type SharingResult } from './model-sharing.js';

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
