/** Both engines of the schemes that move blocks and run a randomized Start-Gap inside each frame. */
import { InputError } from '../../../../shared/errors.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { hotLinesOf, wholeWrites } from '../fast/hot-lines.js';
import { leastOf } from '../limits.js';
import type { Observed } from '../metrics.js';
import { shuffled } from '../schemes/bijections.js';
import { Gaps } from '../schemes/start-gap.js';
import type { Life, Trial } from '../trial.js';
import type { Epochs, EpochWrites } from '../workloads/traffic.js';
import type { Leveler, Memory } from '../write-by-write.js';
import { BlockTable, type Policy } from './block-table.js';

/** Blocks written, summed over a life's epochs: some tens of minutes. */
const MOST_BLOCK_WRITES = 1e11;
/** What an epoch's own bookkeeping costs, on that scale. */
const EPOCH_COST = 50;

export interface Segments {
  readonly localInterval: number;
  readonly countMigrationWear: boolean;
  policy(table: BlockTable, trial: Trial): Policy;
}

function observedOf({ moves, epochs }: BlockTable): Observed {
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

/** One event for each epoch. The lines of a frame, and its spare, share its wear evenly. */
export function epochLife(segments: Segments, trial: Trial): Life {
  const { params, limits, horizon } = trial;
  const { lines, blockLines, epochWrites } = params;
  const epochs = trial.traffic.epochs?.() ?? steadyEpochs(trial);
  const { evenWrites, mostBlocks } = epochs;
  const mostEpochs = Math.min(horizon, lines * limits.typical) / epochWrites;
  if (mostEpochs * (mostBlocks + EPOCH_COST) > MOST_BLOCK_WRITES) {
    const work = `${mostEpochs.toPrecision(2)} epochs of ${mostBlocks} unevenly written blocks`;
    throw new InputError(`a life of ${work} is too long; make epochs longer, or set maxWrites`, [
      'params',
      'epochWrites',
    ]);
  }
  const localWear = 1 + 1 / segments.localInterval;
  const capacities = limits.ofBlocks().map((limit) => (limit * (blockLines + 1)) / localWear);
  const moveWrites = segments.countMigrationWear ? blockLines : 0;
  const table = new BlockTable(
    { blocks: capacities.length, evenWrites, mostWritten: mostBlocks, moveWrites },
    capacities,
  );
  table.policy = segments.policy(table, trial);
  let part = 1;
  while (part === 1 && table.epochs * epochWrites < horizon) {
    const epoch = epochs.next();
    part = Math.min(1, horizon / epochWrites - table.epochs, partSurvived(table, capacities, epoch));
    const { blocks, writes } = epoch;
    for (let at = 0; at < blocks.length; at++) table.write(blocks[at], part * writes[at]);
    if (part === 1) table.endEpoch();
  }
  const elapsed = table.epochs + (part % 1);
  const writes = elapsed >= horizon / epochWrites ? horizon : wholeWrites(elapsed * epochWrites);
  return {
    writes,
    remaps: (writes + table.moves * moveWrites) * localWear - writes,
    usage: () => table.usage.map((usage) => usage + evenWrites * elapsed),
    observed: observedOf(table),
  };
}

/** How much of the coming epoch passes before a frame fails; 1 or more when none does. */
function partSurvived(table: BlockTable, capacities: Float64Array, { blocks, writes }: EpochWrites): number {
  const { evenWrites } = table.settings;
  const even = evenWrites * table.epochs;
  if (table.leastRoom <= even) return 0;
  let part = (table.leastRoom - even) / evenWrites;
  for (let at = 0; at < blocks.length; at++) {
    const frame = table.frames[blocks[at]];
    const room = capacities[frame] - table.usage[frame] - even;
    if (room < writes[at] + evenWrites) part = Math.min(part, room / (writes[at] + evenWrites));
  }
  return part;
}

function steadyEpochs({ traffic, params }: Trial): Epochs {
  const shares = traffic.shares(params.blockLines);
  const hot = hotLinesOf(shares);
  const epoch = { blocks: hot.lines, writes: hot.shares.map((share) => share * params.epochWrites) };
  return { evenWrites: leastOf(shares) * params.epochWrites, mostBlocks: hot.lines.length, next: () => epoch };
}
