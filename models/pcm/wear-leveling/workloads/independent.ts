/** Workloads whose writes are drawn independently of each other. */
import { z } from 'zod';
import { probability, whole } from '../../../../shared/campaign/fields.js';
import { zipfLines } from '../../../parts/traces/generators/zipf.js';
import type { Streams } from '../streams.js';
import { INDEPENDENT } from './bursts.js';
import type { Addresses, Traffic } from './traffic.js';

export const uniformSchema = z.strictObject({
  kind: z.literal('uniform').meta({ description: 'Every line is equally likely.' }),
});

export const hotspotSchema = z.strictObject({
  kind: z.literal('hotspot').meta({ description: 'The first lines get a share; the rest is uniform over all lines.' }),
  hotLines: whole(1).default(4096).meta({ description: 'The lines in the hot spot.' }),
  hotShare: probability().default(0.2).meta({ description: 'The share of writes that is aimed at it.' }),
});

export const zipfSchema = z.strictObject({
  kind: z.literal('zipf').meta({ description: 'A few lines take most writes; line 0 is the hottest.' }),
  exponent: z
    .number()
    .min(0)
    .max(10)
    .default(1)
    .meta({ description: 'Line i is written in proportion to (i + 1) to the minus this.' }),
});

function independent(next: () => number): Addresses {
  return { targeted: false, next, skip: () => undefined };
}

export function hotspotTraffic(hotLines: number, hotShare: number, lines: number, streams: Streams): Traffic {
  return {
    bursts: () => INDEPENDENT,
    shares(groupLines) {
      const shares = new Float64Array(lines / groupLines).fill(((1 - hotShare) * groupLines) / lines);
      for (let first = 0; first < hotLines; first += groupLines) {
        shares[first / groupLines] += (hotShare * Math.min(groupLines, hotLines - first)) / hotLines;
      }
      return shares;
    },
    addresses() {
      const random = streams('workload');
      return independent(() => random.below(hotShare > 0 && random.uniform() < hotShare ? hotLines : lines));
    },
  };
}

/** The shares are the same in every trial, and costly, so they are kept. */
export function zipfTraffic(exponent: number, lines: number): (streams: Streams) => Traffic {
  const kept = new Map<number, Float64Array>();
  const shares = (groupLines: number): Float64Array => {
    const known = kept.get(groupLines);
    if (known) return known;
    const weights = new Float64Array(lines / groupLines);
    let total = 0;
    for (let line = lines - 1; line >= 0; line--) {
      const weight = Math.exp(-exponent * Math.log(line + 1));
      weights[Math.floor(line / groupLines)] += weight;
      total += weight;
    }
    for (let group = 0; group < weights.length; group++) weights[group] /= total;
    kept.set(groupLines, weights);
    return weights;
  };
  return (streams) => ({
    shares,
    bursts: () => INDEPENDENT,
    addresses: () => independent(zipfLines({ lines, exponent }, streams('workload'))),
  });
}
