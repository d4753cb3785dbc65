import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { MOST_FRAMES } from './cache.js';

export const LINE_BYTES = 64;

export interface CacheGeometry {
  readonly sets: number;
  readonly ways: number;
}

/** The keys `sets` and `ways` with these defaults, to spread into a schema. */
export function geometryKeys({ sets, ways }: CacheGeometry): Record<keyof CacheGeometry, z.ZodDefault<z.ZodNumber>> {
  return {
    sets: whole(1, 2 ** 22)
      .default(sets)
      .meta({ description: "Sets in the cache; a line's set is its number modulo this." }),
    ways: whole(1, 1024).default(ways).meta({ description: 'Lines in a set.' }),
  };
}

export function checkGeometry({ sets, ways }: CacheGeometry, path: CampaignPath, mostFrames = MOST_FRAMES): void {
  if (sets * ways > mostFrames) {
    throw new InputError(`${sets} sets of ${ways} ways are more than ${mostFrames} lines; lower sets or ways`, path);
  }
}

/** Such as "32 KiB 8-way". */
export function describeGeometry({ sets, ways }: CacheGeometry): string {
  const kibibytes = (sets * ways * LINE_BYTES) / 1024;
  return `${kibibytes % 1024 === 0 ? `${kibibytes / 1024} MiB` : `${kibibytes} KiB`} ${ways}-way`;
}
