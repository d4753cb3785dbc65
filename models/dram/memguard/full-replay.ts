/** Hashes every event of a fault-free run, as the hardware would. Any alarm that it raises is false. */
import { InputError } from '../../../shared/errors.js';
import type { Guard } from './guard.js';
import { LIMBS } from './hashes/log-hash.js';
import { blocksOf, lineOf, Move, type History } from './history.js';

/** About a minute of work. */
const MOST_HASHES = 1e8;

/** `hashes` is roughly how many it will take. */
export function countFalseAlarms(history: History, guard: Guard, hashes: number): number {
  if (hashes > MOST_HASHES) {
    const message = `falseAlarms would take ${hashes.toExponential(0)} hashes, and the limit is ${MOST_HASHES.toExponential(0)}; check less often`;
    throw new InputError(message, [...guard.path, 'checkInstructions']);
  }
  const { count, moves, blocks, versions, times } = history.events;
  const logs = new Logs(history, guard);
  let [alarms, due] = [0, 0];
  const checkUntil = (next: number): void => {
    // With no event in between, a further check would only compare a sum with itself.
    if (next > due) alarms += Number(!logs.check());
    due = next;
  };
  for (let event = 0; event < count; event++) {
    checkUntil(guard.checkAfter(times[event]));
    logs.move(moves[event], blocks[event], versions[event]);
  }
  checkUntil(Infinity);
  return alarms;
}

class Logs {
  private readonly read = new Int32Array(LIMBS);
  private readonly written = new Int32Array(LIMBS);
  /** For each unit, the sum of its uncached blocks at its last scan; and the total of those. */
  private readonly unitSums: Int32Array;
  private readonly kept = new Int32Array(LIMBS);
  private readonly touched = new Set<number>();
  private readonly versions: Int32Array;
  /** Fills and evictions of each block: odd while it is cached, and twice its stamp otherwise. */
  private readonly moves: Int32Array;
  private loadedBlocks = 0;

  constructor(
    private readonly history: History,
    private readonly guard: Guard,
  ) {
    this.unitSums = new Int32Array((LIMBS * blocksOf(history)) / guard.unitBlocks);
    this.versions = new Int32Array(blocksOf(history));
    this.moves = new Int32Array(blocksOf(history));
  }

  move(move: number, block: number, version: number): void {
    const { log, unitBlocks, settings } = this.guard;
    if (block >= this.loadedBlocks) this.loadPage();
    this.versions[block] = version;
    this.moves[block]++;
    log.combine(move === Move.Fill ? this.read : this.written, this.hashOf(block), 1);
    if (move === Move.Fill || settings.evictionTouches) this.touched.add(Math.floor(block / unitBlocks));
  }

  /** True when the logs agree. */
  check(): boolean {
    const { log, isLazy, unitBlocks } = this.guard;
    if (isLazy) for (const unit of this.touched) this.scan(unit);
    else for (let unit = 0; unit < this.loadedBlocks / unitBlocks; unit++) this.scan(unit);
    this.touched.clear();
    log.combine(this.read, this.kept, 1);
    log.combine(this.read, this.written, -1);
    const agrees = log.isZero(this.read);
    this.read.fill(0);
    this.written.set(this.kept);
    return agrees;
  }

  private loadPage(): void {
    const { log, unitBlocks } = this.guard;
    const end = this.loadedBlocks + this.history.blocksPerPage;
    for (; this.loadedBlocks < end; this.loadedBlocks += unitBlocks) {
      log.combine(this.written, this.scan(this.loadedBlocks / unitBlocks), 1);
    }
  }

  private scan(unit: number): Int32Array {
    const { log, unitBlocks } = this.guard;
    const sum = this.unitSums.subarray(LIMBS * unit, LIMBS * (unit + 1));
    log.combine(this.kept, sum, -1);
    sum.fill(0);
    for (let block = unit * unitBlocks; block < (unit + 1) * unitBlocks; block++) {
      if ((this.moves[block] & 1) === 0) log.combine(sum, this.hashOf(block), 1);
    }
    log.combine(this.kept, sum, 1);
    return sum;
  }

  private hashOf(block: number): Int32Array {
    return this.guard.log.load(lineOf(this.history, block), this.versions[block]).of(this.moves[block] >> 1);
  }
}
