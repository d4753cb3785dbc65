import { z } from 'zod';
import type { Random } from '../../../../shared/random/random.js';
import { footprint, generatorKeys, writeShare } from './generator.js';

export const zipfSchema = z
  .strictObject({
    kind: z.literal('zipf'),
    lines: footprint,
    exponent: z
      .number()
      .min(0)
      .max(10)
      .default(1)
      .meta({ description: 'Line i is chosen in proportion to (i + 1) to the minus this.' }),
    writeShare,
    ...generatorKeys,
  })
  .meta({ description: 'A few lines take most accesses; line 0 is the hottest.' });

/** Rejection-inversion (Hörmann and Derflinger 1996): exact, with no table, for any number of lines. */
export function zipfLines({ lines, exponent }: { lines: number; exponent: number }, random: Random): () => number {
  const power = 1 - exponent;
  const area = (rank: number): number => (power === 0 ? Math.log(rank) : Math.expm1(power * Math.log(rank)) / power);
  const rankAt = (mass: number): number =>
    Math.exp(power === 0 ? mass : Math.log1p(Math.max(-1, power * mass)) / power);
  const least = area(1.5) - 1;
  const span = area(lines + 0.5) - least;
  return () => {
    for (;;) {
      const mass = least + span * random.uniform();
      const rank = Math.min(lines, Math.max(1, Math.round(rankAt(mass))));
      if (rank === 1 || mass >= area(rank + 0.5) - Math.exp(-exponent * Math.log(rank))) return rank - 1;
    }
  };
}
