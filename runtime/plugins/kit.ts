import { z } from 'zod';
import { dramRepair } from '../../models/dram/dram-field/repair/added.js';
import { Cache } from '../../models/parts/cache/cache.js';
import { GaloisField } from '../../models/parts/codes/galois-field.js';
import { pcmScheme } from '../../models/pcm/pcm-endurance/added.js';
import { wearPolicy } from '../../models/pcm/wear-leveling/schemes/added.js';
import { sramScheme } from '../../models/sram/sram-voltage/added.js';
import { sttRestore } from '../../models/stt/stt-ram/added.js';
import { byteSize, duration, inputFile, probability, whole } from '../../shared/campaign/fields.js';
import * as declare from '../../shared/declare.js';
import { InputError } from '../../shared/errors.js';
import { defineModel, positionsOf, type AddedScheme, type Model } from '../../shared/model.js';
import { pow } from '../../shared/numerics/power.js';
import { beta, binomial, gamma, geometric, poisson } from '../../shared/random/distributions.js';

/** Handed to a plugin, so that it needs no import and works wherever Faultline is installed. */
export const pluginKit = {
  z,
  InputError,
  fields: { whole, probability, duration, byteSize, inputFile },

  // Schemes for built-in models
  dramRepair,
  pcmScheme,
  sramScheme,
  sttRestore,
  wearPolicy,

  // Whole models
  defineModel,
  positionsOf,
  ...declare,

  // Parts
  draw: { beta, binomial, gamma, geometric, poisson },
  pow,
  GaloisField,
  Cache,
};

/** The default export of a plugin file. */
export type Plugin = (kit: typeof pluginKit) => { models?: Model[]; schemes?: AddedScheme[] };
