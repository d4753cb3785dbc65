/** One write interval of one word, from event to event. Only the cells to which anything happens take part. */
import type { Random } from '../../../../shared/random/random.js';
import { quickExponential } from '../../../../shared/random/ziggurat.js';
import { isSilent } from '../../../parts/codes/decoder.js';
import { SparseWord } from '../../../parts/codes/sparse-word.js';
import type { RestorePolicy } from '../added.js';
import { hazardOf, type CellRates } from '../population.js';
import type { Protection } from '../protection.js';
import type { Schedule } from '../schedule.js';

export const CAUSES = ['write error', 'read disturb', 'retention', 'misread'] as const;
const [WRITE, DISTURB, RETENTION, MISREAD] = CAUSES.keys();
const RIGHT = -1;

export type Teller = (step: number, event: string) => void;

/** What can befall one cell in an interval. */
export interface CellLaw {
  /** Flips per read, and per second. */
  readonly disturb: number;
  readonly idle: number;
  /** The chance that it is still wrong after a write and all its retries. */
  readonly stuck: number;
  /** Its expected events, by cause. */
  readonly hazards: readonly number[];
  /** The chance of any event. */
  readonly activity: number;
}

/** Times are half steps: 2j is just before step j senses the word, and 2j + 1 is that step's own disturb. */
class ActiveCell {
  position = 0;
  /** Why its stored value is wrong, or RIGHT. */
  cause = RIGHT;
  disturbedAt = Infinity;
  fadedAt = Infinity;
  misreadAt = Infinity;

  constructor(public law: CellLaw) {}
}

/** Reused from word to word, so that a trial allocates nothing. `play` leaves its outcome in the public members. */
export class Interval {
  /** The steps that passed: all of them, unless one failed. */
  steps = 0;
  correctedBits = 0;
  /** What the latest step read wrongly. */
  readonly errors: SparseWord;
  readonly causes: Uint8Array;
  private promptedRestores = 0;
  private readonly cells: ActiveCell[] = [];
  private count = 0;
  private readonly misread: number;
  private readonly policy: RestorePolicy | undefined;

  constructor(
    private readonly protection: Protection,
    readonly schedule: Schedule,
  ) {
    const { length, senseError, scheme } = protection;
    this.errors = new SparseWord(length);
    this.causes = new Uint8Array(length);
    this.misread = hazardOf(senseError);
    this.policy = scheme.restore.kind === 'added' ? scheme.restore.policy : undefined;
  }

  get hasFailed(): boolean {
    return this.steps < this.schedule.steps;
  }

  get restores(): number {
    return this.schedule.routineRestores.total(this.steps) + this.promptedRestores;
  }

  failedSilently(): boolean {
    const { code } = this.protection;
    return !code || isSilent(code.decoder().decode(this.errors));
  }

  lawOf({ disturb, idle, pulseFailure }: CellRates): CellLaw {
    const { protection, schedule } = this;
    const stuck = protection.stuckChance(pulseFailure);
    const hazards = [
      hazardOf(protection.params.toggleFraction * stuck),
      disturb * schedule.disturbs.whole,
      idle * schedule.seconds.whole,
      this.misread * schedule.steps,
    ];
    return { disturb, idle, stuck, hazards, activity: -Math.expm1(-hazards[0] - hazards[1] - hazards[2] - hazards[3]) };
  }

  start(): void {
    this.count = 0;
  }

  has(position: number): boolean {
    for (let index = 0; index < this.count; index++) if (this.cells[index].position === position) return true;
    return false;
  }

  /**
   * With a cell's hazards laid end to end, `first` is where its first event lies. The causes before that one never
   * strike, and those after it are free to. Past the end, the cell is left out.
   */
  addCell(position: number, law: CellLaw, first: number, random: Random): void {
    const { hazards } = law;
    let cause = 0;
    let rest = first;
    while (cause < hazards.length && rest >= hazards[cause]) rest -= hazards[cause++];
    if (cause === hazards.length) return;
    if (this.count === this.cells.length) this.cells.push(new ActiveCell(law));
    const cell = this.cells[this.count++];
    cell.law = law;
    cell.position = position;
    cell.cause = cause === WRITE ? WRITE : RIGHT;
    cell.disturbedAt = this.nextDisturb(0, waitFor(DISTURB, cause, rest, random) / law.disturb);
    cell.fadedAt = this.nextFade(0, waitFor(RETENTION, cause, rest, random) / law.idle);
    cell.misreadAt = 2 * Math.floor(waitFor(MISREAD, cause, rest, random) / this.misread);
  }

  play(random: Random, tell?: Teller): void {
    const { schedule, cells, count, errors, policy } = this;
    const { corrects } = this.protection;
    this.correctedBits = this.promptedRestores = 0;
    policy?.reset?.();
    // What a plugin's policy was last told, and the step at which it then chose to restore.
    let toldBits = 0;
    let due = Infinity;
    for (let from = 0; ;) {
      let wrong = 0;
      let soonest = Infinity;
      for (let index = 0; index < count; index++) {
        const cell = cells[index];
        if (cell.cause === RIGHT) soonest = Math.min(soonest, cell.disturbedAt, cell.fadedAt);
        else wrong++;
        soonest = Math.min(soonest, cell.misreadAt);
      }
      let step = Math.min(Math.floor(soonest / 2), due, schedule.steps);
      if (wrong > corrects || (policy && wrong !== toldBits)) step = from;
      else if (wrong > 0 || due < Infinity) step = Math.min(step, schedule.nextRestore(from, wrong));
      this.correctedBits += wrong * (step - from);
      this.steps = step;
      if (step === schedule.steps) return;

      this.sense(step, random);
      if (tell && errors.count > 0) tell(step, `sees ${this.causeNames()}`);
      if (errors.count > corrects) return;
      this.correctedBits += errors.count;
      if (policy && errors.count !== toldBits)
        due = step + policy.readsUntilRestore((toldBits = errors.count), step + 1);
      const { restoreFrom } = schedule.stepAt(step);
      const restores = errors.count >= restoreFrom || step === due;
      from = step + 1;
      for (let index = 0; index < count; index++) {
        const cell = cells[index];
        if (cell.cause === RIGHT && cell.disturbedAt === 2 * step + 1) cell.cause = DISTURB;
        if (restores && cell.cause !== RIGHT && random.uniform() >= cell.law.stuck) this.mend(cell, from, random);
      }
      if (!restores) continue;
      if (restoreFrom > 0) this.promptedRestores++;
      toldBits = 0;
      due = Infinity;
      tell?.(step, 'restores the word');
    }
  }

  private sense(step: number, random: Random): void {
    const errors = this.errors.clear();
    for (let index = 0; index < this.count; index++) {
      const cell = this.cells[index];
      if (cell.cause === RIGHT && cell.disturbedAt === 2 * step) cell.cause = DISTURB;
      if (cell.cause === RIGHT && cell.fadedAt === 2 * step) cell.cause = RETENTION;
      const isMisread = cell.misreadAt === 2 * step;
      if (isMisread) cell.misreadAt = 2 * (step + 1 + Math.floor(quickExponential(random) / this.misread));
      if (isMisread === (cell.cause !== RIGHT)) continue;
      this.causes[errors.count] = isMisread ? MISREAD : cell.cause;
      errors.push(cell.position);
    }
  }

  private causeNames(): string {
    return Array.from(this.causes.subarray(0, this.errors.count), (cause) => CAUSES[cause]).join(' + ');
  }

  /** Only a clock that has run out is drawn again. The others may have been conditioned never to run out. */
  private mend(cell: ActiveCell, from: number, random: Random): void {
    const { disturb, idle } = cell.law;
    cell.cause = RIGHT;
    if (cell.disturbedAt < 2 * from) cell.disturbedAt = this.nextDisturb(from, quickExponential(random) / disturb);
    if (cell.fadedAt < 2 * from) cell.fadedAt = this.nextFade(from, quickExponential(random) / idle);
  }

  private nextDisturb(from: number, reads: number): number {
    const { disturbs } = this.schedule;
    if (!(reads < disturbs.whole)) return Infinity;
    const read = disturbs.total(from) + Math.floor(reads);
    const step = disturbs.stepsWithin(read);
    return 2 * step + Number(read + 1 === disturbs.total(step + 1));
  }

  private nextFade(from: number, wait: number): number {
    const { seconds } = this.schedule;
    return wait < seconds.whole ? 2 * Math.max(from, seconds.stepsWithin(seconds.total(from) + wait)) : Infinity;
  }
}

/** The hazard until a cause strikes, given that `first` is the first cause to, after `rest`. */
function waitFor(cause: number, first: number, rest: number, random: Random): number {
  return cause < first ? Infinity : cause === first ? rest : quickExponential(random);
}
