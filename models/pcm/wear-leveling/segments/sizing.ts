/** The costs of a two-level design, and the designs that meet a user's targets (Liu and Varman 2017). */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import type { Json } from '../../../../shared/json.js';
import { square } from '../../../../shared/numerics/power.js';
import type { Params } from '../params.js';

const limit = (what: string): z.ZodDefault<z.ZodNumber> =>
  z
    .number()
    .positive()
    .default(1)
    .meta({ description: `List only designs whose ${what} overhead is at most this.` });

export const costKeys = {
  chips: whole(1, 1024)
    .default(32)
    .meta({ description: 'Chips over which a block is striped; they share its descriptor.' }),
  descriptorBytes: whole(0, 4096)
    .default(16)
    .meta({ description: "A block's table entry and counters.", unit: 'bytes' }),
  copyTime: z
    .number()
    .positive()
    .max(100)
    .default(0.952)
    .meta({ description: 'The time of a copy over that of a write.' }),
};

export const sizingSchema = z.strictObject({
  mostLineWrites: whole(1).default(1e5).meta({ description: 'The most writes to a line between its moves.' }),
  blockL2: z.number().positive().max(1).default(7e-6).meta({ description: 'The unevenness to reach.' }),
  writes: z.number().min(1).max(1e30).default(1e14).meta({ description: 'The writes after which to reach it.' }),
  mostSpace: limit('storage'),
  mostTime: limit('time'),
});

export interface Costs extends z.output<z.ZodObject<typeof costKeys>> {
  readonly hotBlocks: number;
}

export function spaceOverhead({ chips, descriptorBytes }: Costs, lineBytes: number, blockLines: number): number {
  return (descriptorBytes + lineBytes * chips) / (blockLines * lineBytes * chips);
}

/** With every one of the `blocksMoved` in an epoch. */
export function timeOverhead(
  { copyTime }: Costs,
  design: { blocksMoved: number; blockLines: number; localInterval: number; epochWrites: number },
): number {
  return copyTime * (1 / design.localInterval + (design.blocksMoved * design.blockLines) / design.epochWrites);
}

/** One design for each block size that is a power of two, within the limits. */
export function sizeDesigns(sizing: z.output<typeof sizingSchema>, costs: Costs, { lines, lineBytes }: Params): Json[] {
  const designs: Json[] = [];
  const blocksMoved = 3 * costs.hotBlocks;
  for (
    let blockLines = 2;
    blockLines <= Math.min(sizing.mostLineWrites, lines / Math.max(1, blocksMoved));
    blockLines *= 2
  ) {
    const localInterval = Math.floor(sizing.mostLineWrites / blockLines);
    // Random placement gives an l2 of sqrt(epochWrites / (writes x blocks)).
    const evenEnough = (square(sizing.blockL2) * sizing.writes * lines) / blockLines;
    const epochWrites = Math.floor(Math.min(sizing.mostLineWrites * blockLines, evenEnough));
    const space = spaceOverhead(costs, lineBytes, blockLines);
    const time = timeOverhead(costs, { blocksMoved, blockLines, localInterval, epochWrites });
    if (!(space <= sizing.mostSpace && time <= sizing.mostTime)) continue;
    designs.push({ blockLines, blockBytes: blockLines * lineBytes, localInterval, epochWrites, space, time });
  }
  return designs;
}
