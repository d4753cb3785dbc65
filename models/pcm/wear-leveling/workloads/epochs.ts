/** Each epoch writes one block, line after line: the worst cases of Liu and Varman 2017. */
import { z } from 'zod';
import type { Streams } from '../streams.js';
import { hotspotTraffic } from './independent.js';
import type { Geometry, Traffic } from './traffic.js';

export const epochsSchema = z.strictObject({
  kind: z.literal('epochs').meta({ description: 'All writes of an epoch go to one block.' }),
  pattern: z.enum(['A', 'AB', 'AB50']).default('A').meta({
    description: 'A: always the first block. AB: the first two in turn. AB50: either, by a fair coin.',
  }),
});

export function epochTraffic(
  { pattern }: z.output<typeof epochsSchema>,
  geometry: Geometry,
  streams: Streams,
): Traffic {
  const { lines, blockLines, epochWrites } = geometry;
  const blockPicker = (): (() => number) => {
    const coin = streams('workload');
    let last = 1;
    return { A: () => 0, AB: () => (last ^= 1), AB50: () => coin.int32() >>> 31 }[pattern];
  };
  return {
    shares: hotspotTraffic(pattern === 'A' ? blockLines : 2 * blockLines, 1, lines, streams).shares,
    bursts: () => ({
      lead: pattern === 'A' ? 0 : epochWrites / blockLines / 2,
      dispersion(window) {
        const blocks = Math.min(window, epochWrites) / blockLines / 2;
        return { A: 0, AB: blocks * Math.min(1, epochWrites / window), AB50: blocks }[pattern];
      },
    }),
    addresses() {
      const pick = blockPicker();
      let [written, epochEnd, block] = [0, 0, 0];
      return {
        targeted: false,
        next() {
          for (; written >= epochEnd; epochEnd += epochWrites) block = pick();
          return block * blockLines + (written++ % blockLines);
        },
        skip: (writes) => void (written += writes),
      };
    },
    epochs() {
      const pick = blockPicker();
      const epochs = [0, 1].map((block) => ({ blocks: Int32Array.of(block), writes: Float64Array.of(epochWrites) }));
      return { evenWrites: 0, mostBlocks: 1, next: () => epochs[pick()] };
    },
  };
}
