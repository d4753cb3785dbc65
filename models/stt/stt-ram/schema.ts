import { z } from 'zod';
import { duration, tableFile, probability, whole } from '../../../shared/campaign/fields.js';
import { codeSchema } from '../../parts/codes/code.js';
import { cellSchema, ROOM_KELVIN } from '../../parts/stt/cell.js';
import type { AddedRestore } from './added.js';
import { sttWorkloadSchema } from './workload.js';

export const MOST_SENSE_POINTS = 10_000;

const nanoseconds = (): z.ZodNumber => z.number().min(1e-3).max(1e9);
const readCurrent = z.union([z.number().min(0).max(1), z.literal('best')]);
const sigma = (fallback: number, description: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(0).max(0.3).default(fallback).meta({ description });
const picojoules = (description: string): z.ZodNumber => z.number().min(0).max(1e12).meta({ description, unit: 'pJ' });

const senseTableSchema = z.strictObject({
  points: z
    .array(
      z.strictObject({
        readCurrent: z.number().min(0).max(1).meta({ description: 'Over the critical current.' }),
        senseError: z.number().positive().max(0.5).meta({ description: 'The chance of a misread there.' }),
      }),
    )
    .max(MOST_SENSE_POINTS)
    .optional()
    .meta({ description: 'The rows, in any order.' }),
  csv: tableFile()
    .optional()
    .meta({ description: 'In place of points: a CSV file with the columns readCurrent and senseError.' }),
});

export const paramsSchema = z.strictObject({
  cell: cellSchema.default('22nm').meta({ description: 'The magnetic tunnel junction: a preset or your own.' }),
  temperatureK: z
    .number()
    .min(1)
    .max(1000)
    .default(ROOM_KELVIN)
    .meta({ description: 'Thermal stability is inversely proportional to it.', unit: 'K' }),
  attemptNanoseconds: nanoseconds()
    .default(1)
    .meta({ description: 'The attempt period of thermal switching.', unit: 'ns' }),
  readCurrent: readCurrent.default(0.5).meta({
    description: 'The read current over the critical current. best: the one from 0.1 to 0.8 with the least bitError.',
  }),
  readPulseNanoseconds: nanoseconds().default(10).meta({ description: 'The length of a read pulse.', unit: 'ns' }),
  resistanceSigma: sigma(0.06, 'The spread of each resistance over its mean, for the sensing surrogate.'),
  senseOffsetMv: z
    .number()
    .min(0)
    .max(1000)
    .default(2)
    .meta({ description: "The spread of the amplifier's offset, for the sensing surrogate.", unit: 'mV' }),
  writeCurrent: z.number().min(0).max(100).default(2).meta({ description: 'Over the critical current.' }),
  writePulseNanoseconds: nanoseconds().default(10).meta({ description: 'The length of a write pulse.', unit: 'ns' }),
  relaxationNanoseconds: nanoseconds()
    .default(1)
    .meta({ description: "The free layer's relaxation time.", unit: 'ns' }),
  disturbPerRead: probability()
    .optional()
    .meta({ description: 'The chance that a read flips a vulnerable cell; default: from the physics.' }),
  senseError: z
    .union([z.number().min(0).max(0.5), senseTableSchema])
    .optional()
    .meta({
      description:
        'The chance that a cell is misread, or a table of it against the read current; default: a surrogate.',
    }),
  writeError: probability()
    .optional()
    .meta({ description: 'The chance that a pulse fails to switch a cell; default: from the physics.' }),
  retention: z.boolean().default(true).meta({ description: 'Whether idle cells flip.' }),
  onesFraction: probability()
    .default(1)
    .meta({ description: 'The share of cells holding the value that reads disturb: 1 at worst, 0.5 for random data.' }),
  toggleFraction: probability()
    .default(0.5)
    .meta({ description: "The share of a word's cells that a write switches." }),
  variation: z
    .strictObject({
      stabilitySigma: sigma(0, "The spread of cells' thermal stability, over its mean."),
      currentSigma: sigma(0, "The spread of cells' critical current, over its mean."),
      dieSigma: sigma(0, "The spread of whole dies' thermal stability, over its mean."),
    })
    .prefault({})
    .meta({ description: 'Fixed for the life of a die. It acts on the physics, not on rates given directly.' }),
  years: z.number().min(1e-15).max(1e6).default(5).meta({ description: 'The mission.', unit: 'years' }),
  workload: sttWorkloadSchema.prefault([{}]),
  energy: z
    .strictObject({
      readPicojoules: picojoules('One read of a word, checked or hidden.'),
      writePicojoules: picojoules('One write pulse on a word.'),
      correctionPicojoules: picojoules('Correcting one bit.').default(0),
    })
    .optional()
    .meta({ description: 'Your own costs, for energyPerReadPicojoules.' }),
});

export const restoreSchema = z
  .discriminatedUnion('kind', [
    z.strictObject({ kind: z.literal('none') }),
    z.strictObject({ kind: z.literal('after-read') }),
    z.strictObject({
      kind: z.literal('on-error'),
      threshold: whole(1, 1024).default(1).meta({ description: 'Restore once this many bits were corrected.' }),
    }),
    z.strictObject({
      kind: z.literal('every'),
      reads: whole(1, 1e15).meta({ description: 'Restore on each such read since the write.' }),
    }),
    z.strictObject({
      kind: z.literal('scrub'),
      period: duration().meta({ description: 'The time between checks that restore on any error, such as 1h.' }),
    }),
  ])
  .meta({ description: 'When a word is rewritten with its corrected data.' });

export const schemeSchema = z.strictObject({
  code: codeSchema.default('none'),
  readTarget: z.number().positive().max(1).optional().meta({
    description: 'In place of code: use the weakest BCH code whose lastReadFailure is at most this.',
  }),
  dataBits: whole(1, 32_768)
    .optional()
    .meta({ description: 'Data bits in a word that has no code or a sized one; default: 64.', unit: 'bits' }),
  restore: restoreSchema.prefault({ kind: 'none' }),
  readCurrent: readCurrent.optional().meta({ description: "This scheme's read current; default: that of params." }),
  readPulseNanoseconds: nanoseconds()
    .optional()
    .meta({ description: "This scheme's read pulse; default: that of params.", unit: 'ns' }),
  hiddenReads: whole(0, 1e6)
    .default(0)
    .meta({ description: 'Unchecked reads before each checked one, as when a cache reads all ways at once.' }),
  checksPerRead: whole(1, 1024)
    .default(1)
    .meta({ description: 'Checked reads for each read of the workload, as when a cache checks all its ways.' }),
  writeRetries: whole(0, 64).default(0).meta({ description: 'Further pulses for cells that fail to verify.' }),
});

export type Params = z.output<typeof paramsSchema>;
export type SenseTable = z.output<typeof senseTableSchema>;
export type WrittenScheme = z.output<typeof schemeSchema>;
export type Scheme = Omit<WrittenScheme, 'restore'> & { restore: WrittenScheme['restore'] | AddedRestore };
