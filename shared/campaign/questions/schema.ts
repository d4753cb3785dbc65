/** The campaign keys that ask a question. */
import { z } from 'zod';
import { whole } from '../fields.js';
import { LIMITS } from '../limits.js';
import { amountSchema, valuesSchema } from '../numeric-key.js';

export const DEFAULT_DRAWS = 256;

const objectives = z.union([z.string(), z.array(z.string()).min(1)]).optional();
const ends = z.tuple([amountSchema, amountSchema]);

export const chooseSchema = z
  .strictObject({
    among: z
      .record(z.string(), valuesSchema)
      .optional()
      .meta({ description: 'A scheme setting to its values. Every combination joins the schemes.' }),
    require: z
      .record(z.string(), z.strictObject({ atMost: z.number().optional(), atLeast: z.number().optional() }))
      .optional()
      .meta({ description: 'A metric, storageOverhead or cost, to its limits.' }),
    prices: z
      .record(z.string(), z.union([z.number(), z.record(z.string(), z.number())]))
      .optional()
      .meta({ description: 'A scheme setting to the price of each value, or a metric to the price of one unit.' }),
    minimize: objectives.meta({ description: 'cost, storageOverhead or a metric. Several give a Pareto front.' }),
    maximize: objectives.meta({ description: 'As minimize.' }),
  })
  .meta({ description: 'Which design? Sorts the schemes by requirements, and finds the best.' });

export const solveSchema = z
  .strictObject({
    for: z.string().meta({ description: 'A parameter path, schemes.NAME.KEY or schemes.*.KEY.' }),
    between: ends.meta({ description: 'The lowest and highest value to try.' }),
    where: z
      .record(z.string(), z.union([z.number(), z.enum(['best'])]))
      .meta({ description: 'One metric to its target, or to best for its peak.' }),
  })
  .meta({ description: 'At what value? Finds where a metric meets a target, for each scheme and sweep point.' });

const distributionSchema = z.union([
  z.enum(['counts']).meta({ description: 'Draw each rate of a table from its faults and deviceHours.' }),
  z.strictObject({
    lognormal: z.strictObject({ median: amountSchema, factor: z.number().gt(1) }).optional(),
    uniform: ends.optional(),
    logUniform: ends.optional(),
    normal: z.strictObject({ mean: amountSchema, sd: amountSchema }).optional(),
    oneOf: z.array(z.unknown()).min(2).optional(),
  }),
]);

export const uncertainSchema = z
  .object({
    draws: whole(32, LIMITS.draws)
      .optional()
      .meta({ description: `How many sets of inputs to run; default: ${DEFAULT_DRAWS}.` }),
  })
  .catchall(distributionSchema)
  .meta({ description: 'What if the inputs are wrong? A parameter path, or a scheme setting, to its distribution.' });

export type Choose = z.output<typeof chooseSchema>;
export type Solve = z.output<typeof solveSchema>;
export type Distribution = z.output<typeof distributionSchema>;
/** Each key's distribution, and `draws`. */
export type Uncertain = Record<string, Distribution | number>;

export interface Questions {
  choose?: Choose;
  solve?: Solve;
  uncertain?: Uncertain;
}

export function asksQuestion({ choose, solve, uncertain }: Partial<Record<keyof Questions, unknown>>): boolean {
  return Boolean(choose ?? solve ?? uncertain);
}

export interface Objective {
  readonly name: string;
  /** 1 to minimize, -1 to maximize: the product with a value is better when lower. */
  readonly sign: 1 | -1;
}

export function objectivesOf({ minimize = [], maximize = [] }: Choose = {}): Objective[] {
  return [
    ...[minimize].flat().map((name): Objective => ({ name, sign: 1 })),
    ...[maximize].flat().map((name): Objective => ({ name, sign: -1 })),
  ];
}
