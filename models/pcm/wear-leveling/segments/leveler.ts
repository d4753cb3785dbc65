/** The write-by-write engine of the schemes that move blocks and run a randomized Start-Gap inside each frame. */
import { range } from '../../../../shared/numerics/arrays.js';
import type { Observed } from '../metrics.js';
import { shuffled } from '../schemes/bijections.js';
import { Gaps } from '../schemes/start-gap.js';
import type { Trial } from '../trial.js';
import type { Leveler, Memory } from '../write-by-write.js';
import { BlockTable, type Policy } from './block-table.js';

export interface Segments {
  readonly localInterval: number;
  readonly countMigrationWear: boolean;
  policy(table: BlockTable, trial: Trial): Policy;
}

export function observedOf({ moves, epochs }: BlockTable): Observed {
  return { blockMovesPerEpoch: epochs && moves / epochs };
}

export function segmentLeveler(segments: Segments, trial: Trial, memory: Memory): Leveler {
  const { lines, blockLines, epochWrites } = trial.params;
  const gaps = new Gaps({ lines, regionLines: blockLines, interval: segments.localInterval }, memory);
  const order = shuffled(blockLines, trial.random('order'));
  const addressesIn = (frames: readonly number[]): number[] =>
    frames.flatMap((frame) => range(blockLines).map((line) => frame * blockLines + line));
  const onMove = (sources: readonly number[], destinations: readonly number[]): void => {
    const [from, to] = [addressesIn(sources), addressesIn(destinations)];
    memory.permute(
      from.map((address) => gaps.frameOf(address)),
      to.map((address) => gaps.frameOf(address)),
    );
    for (const address of to) gaps.count(address);
  };
  const blocks = lines / blockLines;
  const common = { blocks, evenWrites: 0, mostWritten: epochWrites };
  const table = new BlockTable(
    segments.countMigrationWear ? { ...common, moveWrites: blockLines, onMove } : { ...common, moveWrites: 0 },
  );
  table.policy = segments.policy(table, trial);
  const addressOf = (line: number): number =>
    table.frames[(line / blockLines) | 0] * blockLines + order[line % blockLines];
  return {
    rounds: () => table.epochs,
    frameOf: (line) => gaps.frameOf(addressOf(line)),
    write(line) {
      const address = addressOf(line);
      memory.write(gaps.frameOf(address));
      gaps.count(address);
      table.write((line / blockLines) | 0, 1);
      if (memory.demandWrites % epochWrites === 0) table.endEpoch();
    },
    usage: () => table.usage,
    observed: () => observedOf(table),
  };
}
