import { z } from 'zod';
import { byteSize, duration, probability, whole } from '../../../shared/campaign/fields.js';
import { ecpSchema, failStopSchema, saferSchema, secSchema } from '../../parts/endurance/correction.js';
import { enduranceFields } from '../../parts/endurance/law.js';
import { traceSchema } from '../../parts/traces/trace-source.js';
import type { AddedProtection } from './added.js';

const capacityShare = (): z.ZodNumber => z.number().positive().max(1);
const energy = (picojoules: number, access: string): z.ZodDefault<z.ZodNumber> =>
  z
    .number()
    .min(0)
    .max(1e6)
    .default(picojoules)
    .meta({ description: `The energy of an array ${access}.`, unit: 'pJ per bit' });

const requestsSchema = z.strictObject({
  wear: z.number().min(0).optional().meta({
    description: 'The age at which requests are costed; default: 0.4, unless faults is given.',
    unit: 'endurances',
  }),
  faults: whole(0, 4096)
    .optional()
    .meta({ description: 'The age as dead cells instead: every DRM page is paired, with this many in the primary.' }),
  writeShare: probability().default(0.3).meta({ description: 'The share of requests that are writes.' }),
  trace: traceSchema.optional().meta({ description: 'Your own requests, which set the share of writes instead.' }),
  readEnergy: energy(2.47, 'read'),
  writeEnergy: energy(16.82, 'write'),
});

export const paramsSchema = z.strictObject({
  ...enduranceFields(0.2),
  pages: whole(1, 2 ** 32)
    .default(2 ** 20)
    .meta({ description: 'Pages in the device.' }),
  pageBytes: byteSize()
    .default(4096)
    .meta({ description: 'Data in a page, at most 64 KiB; each byte has a ninth, check cell.', unit: 'bytes' }),
  lineBytes: whole(1, 4096).default(64).meta({ description: 'Data in a line, the unit of a write.', unit: 'bytes' }),
  writesPerSecond: z
    .number()
    .min(1e-6)
    .default(1.25e7)
    .meta({ description: 'Line writes to the array of the whole device; a DRM pair takes two for each it serves.' }),
  endOfLife: capacityShare().default(0.45).meta({ description: 'Life ends when capacity falls below this share.' }),
  thresholds: z
    .array(capacityShare())
    .min(1)
    .max(100)
    .default([0.25, 0.45, 0.75, 0.9, 0.99])
    .meta({ description: 'The capacities at which the wearAtCapacity curve is given.' }),
  curve: z
    .strictObject({
      points: whole(2, 2001).default(101).meta({ description: 'Evenly spaced wears, from 0.' }),
      lastWear: z
        .number()
        .positive()
        .max(1e9)
        .optional()
        .meta({ description: 'Default: the mean life of a cell.', unit: 'endurances' }),
    })
    .prefault({})
    .meta({ description: 'The grid of the capacity curve.' }),
  sampling: z
    .enum(['faults', 'order-statistics'])
    .default('faults')
    .meta({
      description:
        'faults follows every page, with the same faults for all schemes. order-statistics draws only the page losses ' +
        'that are reported: instant at any size, but unpaired, and without DRM or spareWear.',
    }),
  requests: requestsSchema.prefault({}).meta({ description: 'What the per-request metrics assume.' }),
  pairingStudy: z
    .strictObject({
      pages: whole(2, 4096).default(400).meta({ description: 'Faulty pages to pair.' }),
      faults: whole(1, 4096).default(160).meta({ description: 'Dead cells in each.' }),
    })
    .prefault({})
    .meta({ description: "The static experiment that sets DRM's first-fit pairing against the best possible." }),
});

const readyTableSchema = z.strictObject({
  entries: whole(2, 4096).default(128).meta({ description: 'Replacement pairs in the ring; half may drain.' }),
  interval: duration().default('1.6s').meta({ description: 'The time over which the two bounds hold.' }),
  comparisonTime: duration().default('10us').meta({ description: 'How long the OS takes to compare two pages.' }),
  remapsPerWrite: probability().default(6.4e-7).meta({ description: 'The chance that a write uses up an entry.' }),
  matchProbability: probability()
    .optional()
    .meta({ description: 'The chance that a comparison succeeds; default: that of two pages at the fault limit.' }),
});

const drmSchema = z.strictObject({
  kind: z.literal('drm').meta({ description: 'Dynamically Replicated Memory: two faulty pages serve as one.' }),
  faultLimit: whole(0, 4096).default(160).meta({ description: 'A page with more dead cells than this is retired.' }),
  access: z.enum(['eager', 'lazy']).default('eager').meta({
    description: "eager uses both copies; lazy uses the backup only where the primary's line has a dead byte.",
  }),
  poolPages: whole(1, 2 ** 20)
    .default(16384)
    .meta({ description: 'Pairing is simulated among at most this many pages, which stand for the device.' }),
  readyTable: readyTableSchema.prefault({}).meta({ description: 'The ring of replacement pages that the OS refills.' }),
});

export const schemeSchema = z.discriminatedUnion('kind', [
  failStopSchema,
  secSchema,
  ecpSchema.extend({
    spareWear: z
      .boolean()
      .default(false)
      .meta({ description: 'Replacement cells wear out too, from their first use.' }),
  }),
  saferSchema,
  drmSchema,
]);

export type Params = z.output<typeof paramsSchema>;
export type WrittenScheme = z.output<typeof schemeSchema>;
export type Scheme = WrittenScheme | AddedProtection;
export type DrmScheme = z.output<typeof drmSchema>;
