/** Patterns of one line each. */
import { z } from 'zod';
import { probability, whole } from '../../../../shared/campaign/fields.js';
import type { Random } from '../../../../shared/random/random.js';
import { footprint, generatorKeys, MOST_LINES, writeShare, type Step } from './generator.js';

export const uniformSchema = z
  .strictObject({ kind: z.literal('uniform'), lines: footprint, writeShare, ...generatorKeys })
  .meta({ description: 'Every line is equally likely.' });

export const streamSchema = z
  .strictObject({
    kind: z.literal('stream'),
    lines: footprint,
    stride: whole(1, MOST_LINES).default(1).meta({ description: 'Lines from one access to the next.' }),
    writeShare,
    ...generatorKeys,
  })
  .meta({ description: 'Sweeps the lines in order, again and again.' });

export const repeatSchema = z
  .strictObject({
    kind: z.literal('repeat'),
    line: whole(0, MOST_LINES).default(0).meta({ description: 'The line.' }),
    writeShare: probability().default(1).meta({ description: 'The share of accesses that write.' }),
    ...generatorKeys,
  })
  .meta({ description: 'One line, over and over: the worst case for wear.' });

/** Lines from `lineAt`, each written with the same chance. */
export function withRandomWrites(share: number, random: Random, lineAt: () => number): Step {
  return (access) => {
    access.line = lineAt();
    access.write = random.uniform() < share;
  };
}

export function sweep({ lines, stride }: z.output<typeof streamSchema>): () => number {
  let next = 0;
  return () => {
    const line = next;
    next = (next + stride) % lines;
    return line;
  };
}
