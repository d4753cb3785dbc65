import { z } from 'zod';
import { dramRepair } from '../../models/dram/dram-field/repair/added.js';
import { schemesFor } from '../../models/parts/added-schemes.js';
import { Cache } from '../../models/parts/cache/cache.js';
import { EVERY_MODEL, type PluginCode } from '../../models/parts/codes/added/plugin.js';
import { pcmScheme } from '../../models/pcm/pcm-endurance/added.js';
import { wearPolicy } from '../../models/pcm/wear-leveling/schemes/added.js';
import { sramScheme } from '../../models/sram/sram-voltage/added.js';
import { sttRestore } from '../../models/stt/stt-ram/added.js';
import { spareAllocator } from '../../models/yield/array-repair/added.js';
import { byteSize, duration, inputFile, probability, whole } from '../../shared/campaign/fields.js';
import * as declare from '../../shared/declare.js';
import { InputError } from '../../shared/errors.js';
import { defineModel, positionsOf, type AddedScheme, type Model } from '../../shared/model.js';
import { pow } from '../../shared/numerics/power.js';
import { beta, binomial, gamma, geometric, poisson } from '../../shared/random/distributions.js';
import { builtInCode, KitField } from './codecs.js';

/** Handed to a plugin, so that it needs no import and works wherever Faultline is installed. Each member is released. */
export const pluginKit = {
  z,
  InputError,
  fields: { whole, probability, duration, byteSize, inputFile },

  // Schemes for built-in models
  decoder: schemesFor<undefined, PluginCode>(EVERY_MODEL),
  dramRepair,
  pcmScheme,
  spareAllocator,
  sramScheme,
  sttRestore,
  wearPolicy,

  // Whole models
  defineModel,
  positionsOf,
  seriesHandles: declare.seriesHandles,
  lowerIsBetter: declare.lowerIsBetter,
  higherIsBetter: declare.higherIsBetter,
  neitherIsBetter: declare.neitherIsBetter,
  chanceMetric: declare.chanceMetric,
  exact: declare.exact,
  approximate: declare.approximate,
  atMost: declare.atMost,
  atLeast: declare.atLeast,
  warning: declare.warning,

  // Parts
  draw: { beta, binomial, gamma, geometric, poisson },
  pow,
  builtInCode,
  GaloisField: KitField,
  Cache,
};

/** The default export of a plugin file. */
export type Plugin = (kit: typeof pluginKit) => { models?: Model[]; schemes?: AddedScheme[] };
