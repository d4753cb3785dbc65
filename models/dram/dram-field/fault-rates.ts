import type { Point } from '../../../shared/model.js';
import { JUNG_EREZ_TOTAL_FIT, jungErezClasses, type Generation } from '../../parts/dram/jung-erez.js';
import { isOrganisation, ORGANISATIONS } from '../../parts/dram/organisations.js';
import type { Params, WrittenParams } from './schema.js';

type RatesPoint = Pick<Point<WrittenParams>, 'params' | 'read' | 'reportReading'>;

/** Without a preset, devices count as DDR4. */
export function generationOf({ preset }: Pick<WrittenParams, 'preset'>): Generation {
  return isOrganisation(preset) ? ORGANISATIONS[preset].generation : (preset ?? 'ddr4');
}

/** The parameters with their rates at hand. */
export async function withRates(point: RatesPoint): Promise<Params> {
  const { params } = point;
  const { totalFit = params.rates === 'jung-erez' ? JUNG_EREZ_TOTAL_FIT : 'components' } = params;
  return { ...params, rates: await ratesOf(point), totalFit: totalFit === 'components' ? undefined : totalFit };
}

async function ratesOf(point: RatesPoint): Promise<Params['rates']> {
  const { rates } = point.params;
  if (rates === 'jung-erez') return { classes: jungErezClasses(generationOf(point.params)) };
  if (typeof rates === 'string' || 'transient' in rates) return rates;
  if ('file' in rates) return (await import('./rate-file.js')).readRateFile(point, rates);
  const { classes } = rates;
  return {
    classes: 'file' in classes ? await (await import('./class-file.js')).readClassFile(point, classes) : classes,
  };
}
