/** Which words hold data whose loss is a failure. */
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { BLOCK_BITS } from '../../parts/dram/bit-upsets.js';
import { capacityOf, type EccLayout, type Region } from './design.js';
import type { Population } from './life/law.js';
import type { Params } from './schema.js';

export interface CriticalData {
  readonly populations: readonly Population[];
  /** The share of critical bytes under a code. */
  readonly coverage: number;
}

export function criticalDataOf(design: EccLayout, params: Params, path: CampaignPath): CriticalData {
  const { regions } = design;
  const objects = params.dataBytes === undefined ? params.objects : [{ size: params.dataBytes, criticalShare: 1 }];
  const needed = sum((objects ?? []).map(({ size }) => size));
  if (needed > capacityOf(design)) {
    const message = `holds ${capacityOf(design)} bytes, but the data take ${needed}; shrink them, or add memory`;
    throw new InputError(message, path);
  }
  const critical = objects ? fill(regions, objects) : regions.map((each) => each.bytes * (each.criticalShare ?? 1));
  const populations = regions.flatMap(({ code }, index) => {
    const words = Math.max(1, Math.round((8 * critical[index]) / (code?.dataSymbols ?? BLOCK_BITS)));
    return critical[index] > 0
      ? [{ code, words, bits: code?.length ?? BLOCK_BITS, corrects: code?.corrects ?? 0 }]
      : [];
  });
  if (populations.length === 0) {
    throw new InputError('no word holds critical data, so nothing can fail; raise a size or a criticalShare', path);
  }
  return { populations, coverage: sum(critical.filter((_, index) => regions[index].code)) / sum(critical) };
}

/** Each region's critical bytes, when the most critical objects go into the strongest regions. */
function fill(regions: readonly Region[], objects: NonNullable<Params['objects']>): number[] {
  const critical = regions.map(() => 0);
  const room = regions.map(({ bytes }) => bytes);
  const strength = (index: number): number => regions[index].code?.corrects ?? -1;
  const order = [...regions.keys()].sort((a, b) => strength(b) - strength(a));
  for (const { size, criticalShare } of [...objects].sort((a, b) => b.criticalShare - a.criticalShare)) {
    let left = size;
    for (const index of order) {
      const taken = Math.min(left, room[index]);
      critical[index] += taken * criticalShare;
      room[index] -= taken;
      left -= taken;
    }
  }
  return critical;
}
