/** The keys that the models with spare rows and columns share. */
import type { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import type { Size } from '../fail-maps/fail-maps.js';
import { MOST_SPARES } from './cover.js';

export function lineCount(fallback: number, description: string): z.ZodDefault<z.ZodNumber> {
  return whole(1, 2 ** 24)
    .default(fallback)
    .meta({ description });
}

/** A scheme's own spare count, which takes the place of the one in `params`. */
export function ownSpares(key: string, most = MOST_SPARES): z.ZodOptional<z.ZodNumber> {
  return whole(0, most)
    .optional()
    .meta({ description: `For this scheme alone; default: params.${key}.` });
}

/** The array in units of what one spare covers. `pathOf` locates the key that gives a spare's width. */
export function gridOf(size: Size, widths: Size, pathOf: (key: string) => CampaignPath): Size {
  const divide = (side: keyof Size, key: string): number => {
    if (size[side] % widths[side] !== 0)
      throw new InputError(`${widths[side]} does not divide the ${size[side]} ${side} evenly`, pathOf(key));
    return size[side] / widths[side];
  };
  return { rows: divide('rows', 'spareRowWidth'), columns: divide('columns', 'spareColumnWidth') };
}
