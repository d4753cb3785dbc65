import { z } from 'zod';
import { tableFile, whole } from '../../../shared/campaign/fields.js';
import { clusteringSchema } from '../../parts/defects/schema.js';

export const MOST_LINES = 256;

const lines = (fallback: number, description: string): z.ZodDefault<z.ZodNumber> =>
  whole(1, MOST_LINES).default(fallback).meta({ description });
const area = (fallback: number, description: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(0).max(1e4).default(fallback).meta({ description, unit: 'cm²' });

export const paramsSchema = z.strictObject({
  columns: lines(21, 'Columns of sites that are built.'),
  rows: lines(20, 'Rows of sites that are built.'),
  logicalColumns: lines(20, 'Columns that must work.'),
  logicalRows: lines(20, 'Rows that must work.'),
  density: z.number().min(0).max(1e4).default(0.1963).meta({ description: 'Killing defects.', unit: 'per cm²' }),
  cellArea: area(0.25, "A site's cell."),
  bundleArea: area(0.096, "Each of a site's two bundles of wires."),
  horizontalBundleArea: z
    .number()
    .min(0)
    .max(1e4)
    .optional()
    .meta({ description: 'The horizontal bundle, where it differs from the vertical one.', unit: 'cm²' }),
  logicArea: area(0, "A site's reconfiguration logic, which has no spares. 0 takes it as free of faults."),
  scanArea: area(0, "A site's part of the scan chain, likewise."),
  clustering: clusteringSchema({
    scopes: ['module', 'type', 'array'],
    alpha: 5,
    scopeDescription: 'What shares one draw: each module alone, all the modules of a type, or the whole array.',
  }),
  statistics: z.enum(['maxwell-boltzmann', 'bose-einstein']).default('maxwell-boltzmann').meta({
    description: 'How defects fall within the scope: each on its own, or with every pattern of counts equally likely.',
  }),
  elementArea: z.number().min(1e-9).max(1e4).optional().meta({
    description:
      'For bose-einstein over the whole array: the unit of area that defects fall on. It must divide each module.',
    unit: 'cm²',
  }),
  failMaps: tableFile().optional().meta({
    description:
      'A CSV table of bad modules, with the columns module (cell, vb or hb), column and row (from 0) and optionally lot, wafer and die. It takes the place of random defects.',
  }),
  yieldTarget: z
    .number()
    .gt(0)
    .lt(1)
    .default(0.9)
    .meta({ description: 'What neededColumns and neededRows must reach.' }),
  refit: z
    .strictObject({
      sites: z
        .array(whole(20, 4096))
        .min(2)
        .max(8)
        .default([100, 200, 400, 700])
        .meta({ description: 'Sizes of the arrays to fit.' }),
      spareShares: z
        .array(z.number().min(0.01).max(0.5))
        .min(3)
        .max(8)
        .default([0.05, 0.08, 0.11, 0.14, 0.17])
        .meta({ description: 'Shares of their sites that are spare.' }),
    })
    .optional()
    .meta({ description: "Fits the regression to this design's exact pivots, in place of the thesis's constants." }),
});

export const schemeSchema = z.strictObject({
  level: z.enum(['global', 'patterns', 'structural']).default('structural').meta({
    description:
      'global: enough spares of each type. patterns: also the two fatal patterns of an (N+1) x N array. structural: every necessary condition that we know, for any size.',
  }),
  maxChoices: whole(1, 100_000).default(2000).meta({
    description: 'For structural: the most choices of lines to drop that are tried before it says undecided.',
  }),
});

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
export type Level = Scheme['level'];
