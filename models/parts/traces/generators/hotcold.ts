import { z } from 'zod';
import { probability, whole } from '../../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { MOST_CORES } from '../batch.js';
import { generatorKeys, outOf, writeShare, type Step } from './generator.js';

const MODULUS = 2147483647;
const CORE_LINES = 2 ** 24;

export const hotColdSchema = z
  .strictObject({
    kind: z.literal('hotcold'),
    seed: whole(1, MODULUS - 1)
      .default(1)
      .meta({ description: "Starts its own portable generator; the campaign's seed plays no part." }),
    hotLines: whole(1, CORE_LINES).default(1024).meta({ description: "The lines in each core's hot region." }),
    coldLines: whole(1, CORE_LINES).default(65536).meta({ description: "The lines in each core's cold region." }),
    hotShare: z
      .union([probability(), z.array(probability()).min(1).max(MOST_CORES)])
      .default(0.8)
      .meta({ description: 'The share of accesses to the hot region, in steps of 0.001; or one for each core.' }),
    writeShare,
    cores: whole(1, MOST_CORES).default(1).meta({ description: 'Cores take turns, and share no lines.' }),
    ...generatorKeys,
  })
  .meta({ description: 'Uniform accesses to a small hot region and a large cold one.' });

type HotCold = z.output<typeof hotColdSchema>;

/** Park and Miller's minimal standard generator, which any language can repeat exactly. */
export class PortableRandom {
  constructor(private state: number) {}

  /** From 1 to 2^31 - 2. */
  draw(): number {
    const product = 48271 * this.state;
    // 2^31 is 1 modulo 2^31 - 1, which spares a slow floating-point remainder.
    const carry = Math.floor(product / 2 ** 31);
    const folded = product - carry * 2 ** 31 + carry;
    return (this.state = (folded >= MODULUS ? folded - MODULUS : folded) | 0);
  }
}

export function checkHotCold({ hotShare, writeShare, hotLines, coldLines, cores }: HotCold, path: CampaignPath): void {
  if (Array.isArray(hotShare) && hotShare.length !== cores) {
    throw new InputError(`lists ${hotShare.length} shares for ${cores} cores; give one for each`, [
      ...path,
      'hotShare',
    ]);
  }
  for (const [key, shares] of Object.entries({ hotShare, writeShare })) {
    if ([shares].flat().every((share) => Number.isInteger(outOf(1000, share)))) continue;
    throw new InputError('hotcold draws in thousandths; round this to three decimals', [...path, key]);
  }
  if (cores > 1 && hotLines + coldLines > CORE_LINES) {
    throw new InputError(`a core has room for ${CORE_LINES} hot and cold lines; lower this`, [...path, 'coldLines']);
  }
}

export function hotCold({ seed, hotLines, coldLines, hotShare, writeShare, cores }: HotCold): Step {
  const random = new PortableRandom(seed);
  const hot = Int32Array.from({ length: cores }, (_, core) =>
    outOf(1000, Array.isArray(hotShare) ? hotShare[core] : hotShare),
  );
  const writes = outOf(1000, writeShare);
  return (access, position) => {
    const core = position % cores;
    const isHot = random.draw() % 1000 < hot[core];
    const place = random.draw();
    access.line = (isHot ? place % hotLines : hotLines + (place % coldLines)) + core * CORE_LINES;
    access.write = random.draw() % 1000 < writes;
    access.core = core;
    access.pc = isHot ? 4 : 8;
  };
}
