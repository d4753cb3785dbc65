import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { checkGeometry } from '../../parts/cache/geometry.js';
import type { Params, Scheme } from './schema.js';

/** 128 MiB. A trial holds a few numbers for each frame of each scheme. */
const MOST_FRAMES = 2 ** 21;
const MOST_L2_FRAMES = 2 ** 17;

/** All that decides a scheme's replay, with defaults resolved. Plain data: equal designs share one replay. */
export interface CacheDesign extends Required<Omit<Scheme, Optional | 'hardErrors'>>, Pick<Scheme, Optional> {
  readonly l2: Params['l2'];
  readonly readCycles: number;
  readonly memoryCycles: number;
}

type Optional = 'swapShift' | 'flush' | 'obstruction' | 'writeBypass' | 'virtualHybrid';

export function designOf(params: Params, scheme: Scheme, path: CampaignPath): CacheDesign {
  const { l2, memoryCycles } = params;
  const { swapShift, flush, obstruction, writeBypass, virtualHybrid, sramWays } = scheme;
  const design: CacheDesign = {
    ...{ swapShift, flush, obstruction, writeBypass, virtualHybrid, sramWays, l2, memoryCycles },
    sets: scheme.sets ?? params.sets,
    ways: scheme.ways ?? params.ways,
    inclusion: scheme.inclusion ?? 'exclusive',
    victim: scheme.victim ?? (flush ? 'oldest' : 'empty-first'),
    readCycles: params.readCycles ?? (l2 ? 20 : 17),
    writeCycles: scheme.writeCycles ?? params.writeCycles ?? (l2 ? 100 : 34),
  };
  const refuse = (message: string, ...keys: string[]): never => {
    throw new InputError(message, [...path, ...keys]);
  };
  checkGeometry(design, (scheme.sets ?? scheme.ways) ? path : ['params', 'sets'], MOST_FRAMES);
  if (l2) checkL2(l2);
  for (const key of ['writeBypass', 'inclusion', 'virtualHybrid'] as const) {
    if (scheme[key] && !l2) refuse('needs the private L2s; add l2: {} to params', key);
  }
  if (virtualHybrid?.keepCopies && design.inclusion !== 'exclusive')
    refuse('needs inclusion: exclusive; turn this off to keep only the dirtyLimit', 'virtualHybrid', 'keepCopies');
  if (sramWays >= design.ways) refuse(`must leave one of the ${design.ways} ways non-volatile; lower it`, 'sramWays');
  if (swapShift && design.sets < 2) refuse('needs at least two sets to swap', 'swapShift');
  if (obstruction && obstruction.sampleCycles >= obstruction.periodCycles) {
    refuse(`must be below periodCycles, which is ${obstruction.periodCycles}`, 'obstruction', 'sampleCycles');
  }
  return design;
}

function checkL2(l2: NonNullable<Params['l2']>): void {
  checkGeometry(l2, ['params', 'l2'], MOST_L2_FRAMES);
  if (l2.sets % l2.observers !== 0) {
    throw new InputError(`${l2.observers} observers do not divide ${l2.sets} sets; set observers to a divisor`, [
      'params',
      'l2',
      'observers',
    ]);
  }
}
