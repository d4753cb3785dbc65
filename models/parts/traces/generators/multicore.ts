import { z } from 'zod';
import { probability, whole } from '../../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import type { Random } from '../../../../shared/random/random.js';
import { MOST_CORES } from '../batch.js';
import { generatorKeys, outOf, writeShare, type Step } from './generator.js';

const CORE_LINES = 2 ** 32;

const region = (lines: number, description: string): z.ZodDefault<z.ZodNumber> =>
  whole(1, 2 ** 28)
    .default(lines)
    .meta({ description });

export const multicoreSchema = z
  .strictObject({
    kind: z.literal('multicore'),
    cores: whole(1, MOST_CORES).default(8).meta({ description: 'Cores take turns.' }),
    hotLines: region(512, "The lines in each core's hot region."),
    warmLines: region(8192, "The lines in each core's warm region."),
    sharedLines: region(1024, 'The lines that all cores share.'),
    hotShare: probability().default(0.7).meta({ description: 'The share of accesses to the hot region.' }),
    warmShare: probability().default(0.2).meta({ description: 'The share of accesses to the warm region.' }),
    sharedShare: probability()
      .default(0.05)
      .meta({ description: 'The share of accesses to shared lines. The rest go to lines never used before.' }),
    writeShare,
    ...generatorKeys,
  })
  .meta({ description: 'Each core mixes a hot region, a warm one, shared lines and a stream.' });

type Multicore = z.output<typeof multicoreSchema>;

export function checkMulticore(settings: Multicore, path: CampaignPath): void {
  if (outOf(1, settings.hotShare + settings.warmShare + settings.sharedShare) > 1) {
    throw new InputError('hotShare, warmShare and sharedShare add up to more than 1; lower one', path);
  }
  if (settings.accesses / settings.cores > CORE_LINES / 2) {
    throw new InputError('a core can make at most 2^31 accesses; lower this', [...path, 'accesses']);
  }
}

/** The cores' regions start evenly spread over a cache of `sets` sets. */
export function multicore(settings: Multicore, random: Random, sets: number): Step {
  const { cores, hotLines, warmLines, sharedLines, hotShare, warmShare, sharedShare, writeShare } = settings;
  const streamed = new Float64Array(cores).fill(hotLines + warmLines);
  const stagger = Math.floor(sets / cores);
  return (access, position) => {
    const core = position % cores;
    const base = (core + 1) * CORE_LINES + core * stagger;
    const choice = random.uniform();
    if (choice < hotShare) access.line = base + random.below(hotLines);
    else if (choice < hotShare + warmShare) access.line = base + hotLines + random.below(warmLines);
    else if (choice < hotShare + warmShare + sharedShare) access.line = random.below(sharedLines);
    else access.line = base + streamed[core]++;
    access.write = random.uniform() < writeShare;
    access.core = core;
  };
}
