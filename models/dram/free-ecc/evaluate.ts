import { exact } from '../../../shared/declare.js';
import type { ClosedForm, Evaluation, Point } from '../../../shared/model.js';
import { BLOCK_BITS } from '../../parts/dram/bit-upsets.js';
import { ENCODING_NAMES, RAW } from './encodings.js';
import { usageOf } from './metrics.js';
import { pairsWithoutSpill } from './mix.js';
import type { Replayed } from './replay.js';
import type { Params, Scheme } from './schema.js';
import { KINDS } from './sets/kinds.js';

type Forms = Record<string, ClosedForm>;

export function evaluate(
  { params, schemes }: Point<Params, Scheme>,
  mix: readonly number[],
  replayed?: Replayed,
): Evaluation {
  const shares = replayed?.shares ?? mix;
  return {
    assumptions: replayed?.warnings,
    details: {
      mix: Object.fromEntries(ENCODING_NAMES.map((name, at) => [name, shares[at]])),
      pairsWithoutSpill: pairsWithoutSpill(shares),
    },
    schemes: schemes.map((scheme, index) => {
      const { eccArray } = KINDS[scheme.kind];
      const metrics: Forms = faultForms(params, eccArray > 0, !replayed && mix[RAW] === 1);
      if (replayed) {
        const usage = usageOf(replayed.caches[index].counts, params.sets * params.ways, scheme, params.costs);
        const { spilledPerWay, ...counted } = usage;
        for (const [name, value] of Object.entries({ ...counted, spilledShare: spilledPerWay / usage.blocksPerWay })) {
          metrics[name] = exact(value, 'a replay of the workload');
        }
      }
      return { metrics, details: { bestUtilization: (scheme.kind === 'uncompressed' ? 1 : 2) / (1 + eccArray) } };
    }),
  };
}

function faultForms({ fault }: Params, hasEccArray: boolean, isAllRaw: boolean): Forms {
  if (fault.flips === 1) {
    const never = exact(0, 'every form repairs one flip');
    return { due: never, sdc: never };
  }
  if (!isAllRaw || fault.flips > 2 || fault.target !== 'block') return {};
  // Parity misses two flips in one word, which SEC-DED would detect.
  const sameWord = fault.adjacent ? (8 * 63) / (BLOCK_BITS - 1) : 63 / (BLOCK_BITS - 1);
  const counted = (value: number): ClosedForm => exact(value, 'counting the pairs within a word');
  return {
    ce: counted(1 - sameWord),
    due: counted(hasEccArray ? sameWord : 0),
    sdc: counted(hasEccArray ? 0 : sameWord),
  };
}
