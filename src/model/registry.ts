import { browserModel, type BrowserResult } from './browser/model.js';
import type { ModelDefinition } from './definition.js';
import { duplicationModel, type DuplicationResult } from './duplication/model.js';
import { lruModel, type LruResult } from './lru/model.js';
import { randomModel, type RandomResult } from './random/model.js';
import { selfishModel, type SelfishResult } from './selfish/model.js';
import { sharingModel, type SharingResult } from './sharing/model.js';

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
  duplication: duplicationModel,
  sharing: sharingModel,
  random: randomModel,
  selfish: selfishModel,
  browser: browserModel,
  lru: lruModel,
};

export const MODEL_NAMES = Object.keys(MODELS) as ModelName[];
