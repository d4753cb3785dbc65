import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import type { Random } from '../../../../shared/random/random.js';
import { Countdown, randomized } from './countdown.js';

export const flushSchema = z
  .discriminatedUnion('kind', [
    z
      .strictObject({
        kind: z.literal('polf'),
        interval: whole(1, 1e15).default(10).meta({ description: 'Write hits from one flush to the next.' }),
        randomized,
      })
      .meta({ description: 'Probabilistic line flush: one counter for the whole cache.' }),
    z.strictObject({ kind: z.literal('lf') }).meta({ description: 'Line flush: every write hit.' }),
    z
      .strictObject({
        kind: z.literal('holf'),
        margin: whole(0, 2 ** 20)
          .default(16)
          .meta({ description: "How far a frame's writes may exceed its set's mean." }),
      })
      .meta({ description: 'Hot line flush: a counter for each frame.' }),
  ])
  .meta({ description: 'Levels wear within a set: some write hits go to memory, and their line loses its frame.' });

/** Asked once for each write hit, with how far that frame's writes exceed its set's mean. */
export type Flush = (excess: number) => boolean;

export function createFlush(settings: z.output<typeof flushSchema>, random: Random): Flush {
  if (settings.kind === 'lf') return () => true;
  if (settings.kind === 'holf') return (excess) => excess > settings.margin;
  const countdown = new Countdown(settings, random);
  return () => countdown.fires();
}
