/** The pages, and how likely each is to be bad. */
import { InputError } from '../../../shared/errors.js';
import type { Note, Point } from '../../../shared/model.js';
import { anyOf } from '../../../shared/numerics/discrete.js';
import { weakRateOf } from '../../parts/dram/weak-rate.js';
import { PAGE_BITS, PAGE_BYTES, type Params } from './schema.js';

const DEFAULT_WEAK_RATE = 1.2e-6;
const MOST_PAGES = 2 ** 26;
const MOST_BAD_SHARE = 0.99;

export interface Memory {
  readonly params: Params;
  readonly pages: number;
  readonly criticalPages: number;
  readonly blockOrder: number;
  readonly weakRate: number;
  readonly badPageRate: number;
  readonly assumptions: readonly Note[];
}

export async function memoryOf(params: Params, point: Pick<Point, 'read' | 'reportReading'>): Promise<Memory> {
  const [pages, criticalPages] = [params.capacityBytes / PAGE_BYTES, params.criticalBytes / PAGE_BYTES];
  if (!Number.isInteger(pages) || pages < 2 || pages > MOST_PAGES) {
    throw new InputError('must be a multiple of 4 KiB, from 8 KiB to 256 GiB', ['params', 'capacityBytes']);
  }
  if (!Number.isInteger(criticalPages) || criticalPages >= pages) {
    throw new InputError('must be a multiple of 4 KiB, and less than capacityBytes', ['params', 'criticalBytes']);
  }
  const { topOrder, blockOrder = Math.min(9, topOrder) } = params;
  if (blockOrder > topOrder) throw new InputError(`must be at most topOrder, ${topOrder}`, ['params', 'blockOrder']);
  const given = (['weakRate', 'scaling', 'badPageRate', 'badPagePeriod'] as const).filter(
    (key) => params[key] !== undefined,
  );
  if (given.length > 1) {
    throw new InputError(`${given.join(' and ')} each say which pages are bad; keep one`, ['params', given[1]]);
  }
  const stated = params.badPagePeriod ? 1 / params.badPagePeriod : params.badPageRate;
  const weakRate = stated === undefined ? params.weakRate : -Math.expm1(Math.log1p(-stated) / PAGE_BITS);
  const { rate, assumptions } = await weakRateOf({ ...params, weakRate }, DEFAULT_WEAK_RATE, point, ['params']);
  const badPageRate = stated ?? anyOf(rate, PAGE_BITS);
  if (badPageRate > MOST_BAD_SHARE) {
    const message =
      'over 99% of pages would be retired; lower the rate, or correct such cells with the model weak-cells';
    throw new InputError(message, ['params', given[0]]);
  }
  return { params, pages, criticalPages, blockOrder, weakRate: rate, badPageRate, assumptions };
}
