import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { generatorKeys, outOf, writeShare, type Step } from './generator.js';

export const runsSchema = z
  .strictObject({
    kind: z.literal('runs'),
    seed: whole(0, 2 ** 32 - 1)
      .default(1)
      .meta({ description: "Starts its own portable generator; the campaign's seed plays no part." }),
    lines: whole(1, 2 ** 24)
      .default(2 ** 18)
      .meta({ description: 'How many lines it ranges over; a run wraps at the end.' }),
    runLength: whole(1, 2 ** 24)
      .default(8)
      .meta({ description: 'Consecutive lines in a run.' }),
    writeShare: writeShare.meta({ description: 'The share of runs that write, in steps of 0.01.' }),
    ...generatorKeys,
  })
  .meta({ description: 'Runs of consecutive lines from random starts; a run is all reads or all writes.' });

type Runs = z.output<typeof runsSchema>;

export function checkRuns({ writeShare }: Runs, path: CampaignPath): void {
  if (Number.isInteger(outOf(100, writeShare))) return;
  throw new InputError('runs draws in hundredths; round this to two decimals', [...path, 'writeShare']);
}

export function runs({ seed, lines, runLength, writeShare }: Runs): Step {
  const writes = outOf(100, writeShare);
  let state = seed | 0;
  let left = 0;
  const draw = (): number => (state = (Math.imul(1664525, state) + 1013904223) | 0) >>> 8;
  return (access) => {
    if (left-- > 0) {
      access.line = access.line + 1 === lines ? 0 : access.line + 1;
      return;
    }
    left = runLength - 1;
    access.line = draw() % lines;
    access.write = draw() % 100 < writes;
  };
}
