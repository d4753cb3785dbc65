/** What the checks cost, counted without hashing. */
import { InputError } from '../../../shared/errors.js';
import { BLOCK_BYTES } from '../../parts/dram/bit-upsets.js';
import type { Guard } from './guard.js';
import { blocksOf, Move, type History } from './history.js';
import type { Params } from './schema.js';

/** After the warm-up. */
export interface ScanCounts {
  readonly checks: number;
  readonly scanned: number;
  readonly loaded: number;
  /** By `Move`. */
  readonly moves: readonly number[];
}

export function countScans(history: History, guard: Guard, { allocatedBytes }: Params): ScanCounts {
  const { count, moves, blocks, times } = history.events;
  const { unitBlocks, isLazy, settings } = guard;
  const allocated = allocatedBytes === undefined ? blocksOf(history) : Math.ceil(allocatedBytes / BLOCK_BYTES);
  if (allocated < blocksOf(history)) {
    const message = `the workload touches ${blocksOf(history) * BLOCK_BYTES} bytes of pages; raise this, or remove it`;
    throw new InputError(message, ['params', 'allocatedBytes']);
  }
  const checks = guard.lastCheck(history);
  const cachedIn = new Int32Array(blocksOf(history) / unitBlocks);
  const touched = new Set<number>();
  const counted = [0, 0, 0];
  let [due, scanned, resident, cached, loaded] = [0, 0, 0, 0, 0];
  const checkUntil = (next: number): void => {
    const present = settings.scan === 'allocated' ? allocated : resident;
    if (!isLazy) scanned += (next - Math.max(1, due)) * (present - cached);
    else if (due > 0) for (const unit of touched) scanned += unitBlocks - cachedIn[unit];
    touched.clear();
    due = next;
  };
  for (let event = 0; event < count; event++) {
    const check = guard.checkAfter(times[event]);
    if (check > due) checkUntil(check);
    const unit = Math.floor(blocks[event] / unitBlocks);
    const step = moves[event] === Move.Fill ? 1 : -1;
    cachedIn[unit] += step;
    cached += step;
    if (isLazy && (step > 0 || settings.evictionTouches)) touched.add(unit);
    if (check > 0) counted[moves[event]]++;
    if (blocks[event] < resident) continue;
    resident += history.blocksPerPage;
    if (check > 0) loaded += history.blocksPerPage;
  }
  checkUntil(checks + 1);
  return { checks, scanned, loaded, moves: counted };
}
