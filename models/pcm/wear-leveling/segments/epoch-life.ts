/** The fast engine of the schemes that move blocks: one event for each epoch. */
import { InputError } from '../../../../shared/errors.js';
import { burstsWithin, NOTHING_OMITTED, type Omission } from '../bias.js';
import { hotLinesOf, wholeWrites } from '../fast/hot-lines.js';
import { leastOf } from '../limits.js';
import { MOST_TRACKED_LINES, type Params } from '../params.js';
import { shuffled } from '../schemes/bijections.js';
import type { Life, Trial } from '../trial.js';
import type { Epochs, EpochWrites, Traffic } from '../workloads/traffic.js';
import { BlockTable, type TableSettings } from './block-table.js';
import { observedOf, type Segments } from './leveler.js';
import { LocalWear, roamingPatterns, steadyPatterns, type Patterns } from './local-wear.js';

/** Blocks written, summed over a life's epochs: some tens of minutes. */
const MOST_BLOCK_WRITES = 1e11;
/** What an epoch's own bookkeeping costs, on that scale. */
const EPOCH_COST = 50;
/** All frames are searched for a failed line whenever the life has grown by this share. */
const SEARCH_STEP = 0.002;

/** The table when the life ends, after so many epochs. */
interface Ending {
  readonly table: BlockTable;
  readonly elapsed: number;
}

export function writesBlocksEvenly({ workload, blockLines }: Params): boolean {
  if (workload.kind === 'hotspot') return workload.hotLines % blockLines === 0;
  return workload.kind === 'uniform' || workload.kind === 'epochs' || blockLines === 1;
}

/** Undefined where the device is too large to keep the wear of each line, or there is no need. */
function patternsOf(params: Params, traffic: Traffic): Patterns | undefined {
  if (writesBlocksEvenly(params) || params.lines > MOST_TRACKED_LINES) return undefined;
  return steadyPatterns(traffic.shares(1), params.blockLines);
}

export function omittedByEpochs({ localInterval }: Segments, params: Params, traffic: Traffic): Omission {
  const { lines, blockLines, workload } = params;
  if (workload.kind === 'epochs') return NOTHING_OMITTED;
  const stay = localInterval * blockLines;
  const skew = writesBlocksEvenly(params) ? 0 : (patternsOf(params, traffic)?.skewLeft ?? 1);
  const { dispersion, lead } = burstsWithin(traffic.bursts(), stay, localInterval * lines);
  return { dispersion: dispersion + stay * skew, lead };
}

export function epochLife(segments: Segments, trial: Trial): Life {
  const { params, limits, horizon, traffic } = trial;
  const { lines, blockLines, epochWrites } = params;
  const epochs = (): Epochs => traffic.epochs?.() ?? steadyEpochs(trial);
  const { evenWrites, mostBlocks } = epochs();
  const mostEpochs = Math.min(horizon, lines * limits.typical) / epochWrites;
  const patterns = patternsOf(params, traffic)?.ofBlocks;
  // Whole laps of a frame cost nothing more, so a block makes at most one round of stays in an epoch.
  const stays = Math.min(epochWrites / (segments.localInterval * blockLines), blockLines * (patterns?.size ?? 0));
  if (mostEpochs * (mostBlocks + stays + EPOCH_COST) > MOST_BLOCK_WRITES) {
    const work = `${mostEpochs.toPrecision(2)} epochs of ${mostBlocks} unevenly written blocks`;
    throw new InputError(`a life of ${work} is too long; make epochs longer, or set maxWrites`, [
      'params',
      'epochWrites',
    ]);
  }
  const moveWrites = segments.countMigrationWear ? blockLines : 0;
  const settings = { blocks: lines / blockLines, evenWrites, mostWritten: mostBlocks, moveWrites };
  const localWear = 1 + 1 / segments.localInterval;
  const evenly = (until: number, capacities: Float64Array): Ending =>
    runEvenly(segments, trial, new BlockTable(settings, capacities), epochs(), capacities, until);
  let ending: Ending;
  if (patterns && (patterns.size > 0 || traffic.roaming)) {
    ending = runByLine(segments, trial, settings, epochs(), patterns);
    // The table has run on past the failure. Where that is a visible part of the life, it is run again up to there.
    if (ending.table.epochs > ending.elapsed * (1 + 2 * SEARCH_STEP)) {
      ending = evenly(ending.elapsed, new Float64Array(settings.blocks).fill(Infinity));
    }
  } else {
    const capacities = limits.ofBlocks().map((limit) => (limit * (blockLines + 1)) / localWear);
    ending = evenly(horizon / epochWrites, capacities);
  }
  const { table, elapsed } = ending;
  const writes = elapsed >= horizon / epochWrites ? horizon : wholeWrites(elapsed * epochWrites);
  const tableEpochs = Math.max(elapsed, table.epochs);
  const scale = tableEpochs && elapsed / tableEpochs;
  return {
    writes,
    remaps: (writes + scale * table.moves * moveWrites) * localWear - writes,
    usage: () => table.usage.map((usage) => scale * usage + evenWrites * elapsed),
    observed: observedOf(table),
  };
}

/** The lines of a frame, and its spare, share its wear evenly. */
function runEvenly(
  segments: Segments,
  trial: Trial,
  table: BlockTable,
  epochs: Epochs,
  capacities: Float64Array,
  until: number,
): Ending {
  table.policy = segments.policy(table, trial);
  let part = 1;
  while (part === 1 && table.epochs < until) {
    const epoch = epochs.next();
    part = Math.min(1, until - table.epochs, partSurvived(table, capacities, epoch));
    const { blocks, writes } = epoch;
    for (let at = 0; at < blocks.length; at++) table.write(blocks[at], part * writes[at]);
    if (part === 1) table.endEpoch();
  }
  return { table, elapsed: table.epochs + (part % 1) };
}

/** Follows the hot lines of each block from place to place. Whole epochs are run until a failure is found among them. */
function runByLine(
  segments: Segments,
  trial: Trial,
  settings: TableSettings,
  epochs: Epochs,
  steady: Patterns['ofBlocks'],
): Ending {
  const { lines, blockLines, epochWrites } = trial.params;
  const { evenWrites, moveWrites } = settings;
  const layout = { lines, regionLines: blockLines, interval: segments.localInterval };
  const wear = new LocalWear(
    layout,
    trial.limits.ofFrames(settings.blocks),
    shuffled(blockLines, trial.random('order')),
  );
  let patterns = steady;
  const countOf = (frame: number): number => table.usage[frame] + evenWrites * table.epochs;
  const update = (frame: number): void =>
    wear.advance(frame, countOf(frame), table.epochs, patterns.get(table.occupants[frame]));
  const onMove = (frames: readonly number[]): void => {
    for (const frame of frames) {
      update(frame);
      wear.advance(frame, countOf(frame) + moveWrites, table.epochs);
    }
  };
  const table: BlockTable = new BlockTable({ ...settings, onMove });
  table.policy = segments.policy(table, trial);
  const until = trial.horizon / epochWrites;
  for (let nextSearch = 0; wear.failure === Infinity && table.epochs < until;) {
    const { blocks, writes, lines: targets } = epochs.next();
    if (targets) {
      const next = roamingPatterns(targets, writes[0], evenWrites, blockLines);
      for (const changing of [patterns, next]) for (const block of changing.keys()) update(table.frames[block]);
      patterns = next;
    }
    for (let at = 0; at < blocks.length; at++) table.write(blocks[at], writes[at]);
    table.endEpoch();
    if (table.epochs < Math.min(nextSearch, until) && wear.failure === Infinity) continue;
    for (let frame = 0; frame < settings.blocks; frame++) update(frame);
    nextSearch = table.epochs * (1 + SEARCH_STEP);
  }
  return { table, elapsed: Math.min(wear.failure, until) };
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
