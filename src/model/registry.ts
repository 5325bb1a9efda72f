import { browserModel } from './browser/model.js';
import type { ModelDefinition } from './definition.js';
import { duplicationModel } from './duplication/model.js';
import { lruModel } from './lru/model.js';
import { randomModel } from './random/model.js';
import { selfishModel } from './selfish/model.js';
import { sharingModel } from './sharing/model.js';

const DEFINITIONS = {
  duplication: duplicationModel,
  sharing: sharingModel,
  random: randomModel,
  selfish: selfishModel,
  browser: browserModel,
  lru: lruModel,
};

export type ModelName = keyof typeof DEFINITIONS;
export type ModelResults = {
  [Name in ModelName]: ReturnType<(typeof DEFINITIONS)[Name]['solve']>['result'];
};

export const MODELS: { [Name in ModelName]: ModelDefinition<ModelResults[Name]> } = DEFINITIONS;
export const MODEL_NAMES = Object.keys(MODELS) as ModelName[];
