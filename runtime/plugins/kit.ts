import { z } from 'zod';
import { dramRepair } from '../../models/dram/dram-field/repair/added.js';
import { duration, inputFile, probability, whole } from '../../shared/campaign/fields.js';
import { InputError } from '../../shared/errors.js';
import { defineModel, positionsOf, type AddedScheme, type Model } from '../../shared/model.js';
import { binomial, geometric, poisson } from '../../shared/random/distributions.js';

/** Handed to a plugin, so that it needs no import and works wherever Faultline is installed. */
export const pluginKit = {
  z,
  defineModel,
  dramRepair,
  positionsOf,
  InputError,
  fields: { whole, probability, duration, inputFile },
  draw: { binomial, geometric, poisson },
};

/** The default export of a plugin file. */
export type Plugin = (kit: typeof pluginKit) => { models?: Model[]; schemes?: AddedScheme[] };
