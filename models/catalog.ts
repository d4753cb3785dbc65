import { requireName } from '../shared/campaign/names.js';
import type { Catalog, Model } from '../shared/model.js';
import { withCodeInputs } from './parts/codes/code-inputs.js';

// Each is loaded when first asked for, so a run pays only for its own. `examples/ID.yaml` is what `init` prints.
const main = {
  'dram-field': () => import('./dram/dram-field/model.js'),
  'pcm-endurance': () => import('./pcm/pcm-endurance/model.js'),
  'stt-ram': () => import('./stt/stt-ram/model.js'),
  'sram-voltage': () => import('./sram/sram-voltage/model.js'),
  'array-repair': () => import('./yield/array-repair/model.js'),
};

const dram = {
  'ecc-injection': () => import('./ecc/ecc-injection/model.js'),
  'data-dependent-ecc': () => import('./dram/data-dependent-ecc/model.js'),
  'embedded-ecc': () => import('./dram/embedded-ecc/model.js'),
  'fault-alignment': () => import('./dram/fault-alignment/model.js'),
  'free-ecc': () => import('./dram/free-ecc/model.js'),
  'interleaved-memory': () => import('./dram/interleaved-memory/model.js'),
  memguard: () => import('./dram/memguard/model.js'),
  'page-remapping': () => import('./dram/page-remapping/model.js'),
  raim: () => import('./dram/raim/model.js'),
  'repair-cost': () => import('./dram/repair-cost/model.js'),
  'weak-cells': () => import('./dram/weak-cells/model.js'),
};

const nonVolatile = {
  'wear-leveling': () => import('./pcm/wear-leveling/model.js'),
  'stt-interface': () => import('./stt/stt-interface/model.js'),
  'stt-register-file': () => import('./stt/stt-register-file/model.js'),
  bitlet: () => import('./nvm/bitlet/model.js'),
  'mlc-encoding': () => import('./nvm/mlc-encoding/model.js'),
  'nvm-cache': () => import('./nvm/nvm-cache/model.js'),
  'persist-ordering': () => import('./nvm/persist-ordering/model.js'),
};

const sram = {
  'sram-cache': () => import('./sram/sram-cache/model.js'),
};

const manufacturing = {
  'die-selection': () => import('./yield/die-selection/model.js'),
  'die-yield': () => import('./yield/die-yield/model.js'),
  'interconnect-yield': () => import('./yield/interconnect-yield/model.js'),
  'markov-yield': () => import('./yield/markov-yield/model.js'),
  'repairable-matrix': () => import('./yield/repairable-matrix/model.js'),
  'soc-yield': () => import('./yield/soc-yield/model.js'),
};

const builtIn = { ...main, ...dram, ...nonVolatile, ...sram, ...manufacturing };

/** The headings under which models are listed. */
export const MODEL_GROUPS: Readonly<Record<string, readonly string[]>> = {
  'Main models': Object.keys(main),
  'DRAM and error-correcting codes': Object.keys(dram),
  'Non-volatile memory': Object.keys(nonVolatile),
  SRAM: Object.keys(sram),
  'Manufacturing yield': Object.keys(manufacturing),
};

export type BuiltInModels = { [Id in keyof typeof builtIn]: Awaited<ReturnType<(typeof builtIn)[Id]>>['default'] };

const models: Record<string, () => Promise<{ default: Model }>> = builtIn;
const ids = Object.keys(models);

export const catalog: Catalog = {
  ids,
  load: async (id) => withCodeInputs((await models[requireName('model', id, ids)]()).default),
};
