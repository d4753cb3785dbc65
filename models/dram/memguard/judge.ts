/** Follows a fault to its end. The hashes of sound blocks cancel, so only those of the struck blocks are computed. */
import type { EventIndex } from './event-index.js';
import type { Damage, Strike } from './faults.js';
import type { Guard } from './guard.js';
import { LIMBS } from './hashes/log-hash.js';
import { lineOf, Move, type History } from './history.js';

export interface Detection {
  /** `miss`: wrong data were read, and then a check passed or there was none. `harmless`: none were read. */
  readonly outcome: 'alarm' | 'due' | 'miss' | 'harmless';
  readonly time: number;
}

/** The first read of a fault's wrong bits, by the program or by a scan. */
interface Sighting {
  readonly time: number;
  /** The check that judges it. */
  readonly check: number;
}

const HARMLESS: Detection = { outcome: 'harmless', time: Infinity };

export class Judge {
  private readonly difference = new Int32Array(LIMBS);
  private readonly lastCheck: number;

  /** `byUnit` groups events as the guard keeps its sums. */
  constructor(
    private readonly history: History,
    private readonly byBlock: EventIndex,
    private readonly byUnit: EventIndex,
    private readonly guard: Guard | undefined,
  ) {
    this.lastCheck = guard?.lastCheck(history) ?? 0;
  }

  /** `salt` picks the made-up contents, so that a short hash meets other collisions in every trial. */
  judge(strikes: readonly Strike[], damages: readonly Damage[], salt: number): Detection {
    const { guard, difference } = this;
    const sightings = strikes.map((strike, index) => (damages[index].length > 0 ? this.sight(strike) : undefined));
    let [dueTime, dueCheck, wrongTime, check] = [Infinity, Infinity, Infinity, Infinity];
    sightings.forEach((seen, index) => {
      if (!seen) return;
      if (damages[index] === 'due')
        [dueTime, dueCheck] = [Math.min(dueTime, seen.time), Math.min(dueCheck, seen.check)];
      else [wrongTime, check] = [Math.min(wrongTime, seen.time), Math.min(check, seen.check)];
    });
    if (dueTime < Infinity && (guard ? dueCheck <= check : dueTime <= wrongTime))
      return { outcome: 'due', time: dueTime };
    if (wrongTime === Infinity) return HARMLESS;
    if (!guard) return { outcome: 'miss', time: wrongTime };
    difference.fill(0);
    damages.forEach((damage, index) => {
      if (damage !== 'due' && sightings[index]?.check === check)
        this.addDifference(guard, strikes[index], damage, check, salt);
    });
    return { outcome: guard.log.isZero(difference) ? 'miss' : 'alarm', time: guard.timeOf(check, this.history) };
  }

  /** Where the block's first event under the fault is in `byBlock`. */
  private firstEvent({ block, time, fill }: Strike): number {
    const { times } = this.history.events;
    return this.byBlock.firstWhere(block, (event) => (fill === undefined ? times[event] >= time : event >= fill));
  }

  private sight(strike: Strike): Sighting | undefined {
    const { guard, byBlock, history } = this;
    const { block, until } = strike;
    const checkAfter = (time: number): number => guard?.checkAfter(time) ?? 0;
    if (strike.fill !== undefined) return { time: strike.time, check: checkAfter(strike.time) };
    let at = this.firstEvent(strike);
    let exposed = strike.time;
    if ((at - byBlock.starts[block]) & 1) {
      // The cache hides the memory's copy until it evicts the block, and a write-back mends it.
      exposed = byBlock.timeAt(block, at);
      if (exposed === Infinity || history.events.moves[byBlock.order[at++]] === Move.DirtyEviction) return undefined;
    }
    const readTime = byBlock.timeAt(block, at);
    const scan = guard ? this.firstScan(guard, block, exposed) : Infinity;
    const seen =
      guard && scan <= this.lastCheck && scan < checkAfter(readTime)
        ? { time: guard.timeOf(scan, history), check: scan }
        : { time: readTime, check: checkAfter(readTime) };
    return seen.time < until ? seen : undefined;
  }

  /** The first check after this time that reads the block's unit; Infinity if none does. */
  private firstScan(guard: Guard, block: number, time: number): number {
    const { byUnit } = this;
    const { times } = this.history.events;
    const next = guard.checkAfter(time);
    if (!guard.isLazy) return next;
    const unit = byUnit.unitOf(block);
    const touch = byUnit.firstWhere(unit, (event) => guard.checkAfter(times[event]) >= next);
    return guard.checkAfter(byUnit.timeAt(unit, touch));
  }

  /** Adds what the fault does to the read log less the written log, up to and including a check that scans the block. */
  private addDifference(guard: Guard, strike: Strike, damage: readonly number[], check: number, salt: number): void {
    const { byBlock, history, difference } = this;
    const { moves, versions, times } = history.events;
    const { block, fill, until } = strike;
    const { log } = guard;
    const line = lineOf(history, block);
    const [start, end] = [byBlock.starts[block], byBlock.starts[block + 1]];
    const spoil = (eventsDone: number, sign: number): void => {
      log.load(line, salt + (eventsDone > 0 ? versions[byBlock.order[start + eventsDone - 1]] : 0));
      log.combine(difference, log.of(eventsDone >> 1), -sign);
      log.combine(difference, log.flip(damage).of(eventsDone >> 1), sign);
    };
    let wrongInMemory = fill === undefined;
    let wrongInCache = false;
    let at = this.firstEvent(strike);
    for (; at < end && (wrongInMemory || wrongInCache || byBlock.order[at] === fill); at++) {
      const event = byBlock.order[at];
      if (guard.checkAfter(times[event]) > check) break;
      if (moves[event] === Move.Fill) {
        wrongInCache = event === fill || (wrongInMemory && times[event] < until);
        if (wrongInCache) spoil(at - start + 1, 1);
        continue;
      }
      // A rewritten line is logged as it is stored, so it adds no difference.
      if (moves[event] === Move.DirtyEviction) wrongInMemory = false;
      else if (wrongInCache) spoil(at - start + 1, -1);
      wrongInCache = false;
    }
    if (wrongInMemory && ((at - start) & 1) === 0 && guard.timeOf(check, history) < until) spoil(at - start, 1);
  }
}
