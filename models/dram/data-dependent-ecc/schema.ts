import { z } from 'zod';
import { byteSize, probability, whole } from '../../../shared/campaign/fields.js';
import { cellSchema } from '../../parts/stt/cell.js';
import { weakRateFields } from '../../parts/dram/weak-rate.js';

const dataBits = (): z.ZodNumber => whole(8, 32_768);
const target = (): z.ZodNumber => z.number().min(1e-100).max(1);
const readsPerWrite = whole(1, 1e9).default(1e6).meta({ description: 'Reads of a word between writes, for STT-RAM.' });
const ownTarget = target().optional().meta({ description: 'The failure of a word to allow; default: that of params.' });

const dramSchema = z.strictObject({ kind: z.literal('dram'), ...weakRateFields });

const sttSchema = z.strictObject({
  kind: z.literal('stt-ram'),
  cell: cellSchema.default('22nm').meta({ description: 'The magnetic tunnel junction: a preset or your own.' }),
  readPulseNanoseconds: z
    .number()
    .min(1e-3)
    .max(1e9)
    .default(10)
    .meta({ description: 'The length of a read.', unit: 'ns' }),
  resistanceSigma: z
    .number()
    .min(0)
    .max(0.25)
    .default(0.06)
    .meta({ description: 'Of each resistance, over its mean.' }),
  senseOffsetMv: z.number().min(0).max(1000).default(2).meta({ description: "The amplifier's spread.", unit: 'mV' }),
  writeError: probability()
    .optional()
    .meta({ description: 'The chance that a cell fails to switch; default: 10 ns at twice the critical current.' }),
  toggleFraction: probability().default(0.5).meta({ description: 'The share of cells that a write switches.' }),
});

const classSchema = z.strictObject({
  name: z.string().min(1).max(100).meta({ description: 'What the details call it.' }),
  share: z.number().positive().max(1e15).default(1).meta({ description: 'Its part of the cells, on any scale.' }),
  readsPerWrite,
  target: ownTarget,
  isClean: z.boolean().default(false).meta({ description: 'Flash has a copy, so a detected failure is only a miss.' }),
  dataBits: dataBits()
    .optional()
    .meta({ description: "Its word under per-class; default: the scheme's.", unit: 'bits' }),
});

export const paramsSchema = z.strictObject({
  technology: z
    .discriminatedUnion('kind', [dramSchema, sttSchema])
    .prefault({ kind: 'dram' })
    .meta({ description: "The buffer's cells." }),
  capacityBytes: byteSize().prefault('1 GiB').meta({ description: 'All cells, checks included.', unit: 'bytes' }),
  pageBytes: whole(1, 2 ** 20)
    .default(4096)
    .meta({ description: 'A page of user data.', unit: 'bytes' }),
  target: target()
    .optional()
    .meta({ description: 'The failure of a word to allow; default: 1e-13 for DRAM and 1e-15 for STT-RAM.' }),
  mappingTable: z
    .strictObject({
      bytes: byteSize().prefault('256 MiB').meta({ description: 'Without its checks.', unit: 'bytes' }),
      dataBits: dataBits().default(64).meta({ description: 'Its word.', unit: 'bits' }),
      readsPerWrite,
      target: ownTarget,
    })
    .prefault({})
    .meta({ description: "The SSD's address map, which is read a few bytes at a time." }),
  classes: z.array(classSchema).min(1).max(16).optional().meta({
    description: 'User data; default: one class for DRAM, and write buffer, clean cache and other data for STT-RAM.',
  }),
  densityGain: z
    .number()
    .positive()
    .max(1e6)
    .optional()
    .meta({ description: 'Cells in an area over those of an unscaled memory, for effectiveDensity.', unit: 'ratio' }),
});

const sizing = z.enum(['last-read', 'interval']).default('last-read').meta({
  description: "What a target bounds in STT-RAM: a word's last read, as published, or all reads since its write.",
});

export const schemeSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('uniform'), sizing }),
  z.strictObject({
    kind: z.literal('per-class'),
    dataBits: dataBits().default(4096).meta({ description: 'The word of user data.', unit: 'bits' }),
    ownCurrent: z
      .boolean()
      .default(true)
      .meta({ description: "Read each class at its best current, not the table's." }),
    ownTarget: z.boolean().default(true).meta({ description: "Size each class for its own target, not the table's." }),
    sizing,
  }),
]);

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
export type DataClass = z.output<typeof classSchema>;
export type SttSettings = z.output<typeof sttSchema>;
