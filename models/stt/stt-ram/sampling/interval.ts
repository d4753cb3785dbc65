/** One write interval of one word, from event to event. Only the cells to which anything happens take part. */
import type { Random } from '../../../../shared/random/random.js';
import { isSilent } from '../../../parts/codes/decoder.js';
import { SparseWord } from '../../../parts/codes/sparse-word.js';
import { hazardOf, type CellRates } from '../population.js';
import type { Protection } from '../protection.js';
import { DEMANDS, DISTURBS, SECONDS, type Schedule } from '../schedule.js';

export const CAUSES = ['write error', 'read disturb', 'retention', 'misread'] as const;
const [WRITE, DISTURB, RETENTION, MISREAD] = CAUSES.keys();
const RIGHT = -1;

/** Times are half steps: 2j is just before step j senses the word, and 2j + 1 is that step's own disturb. */
interface ActiveCell {
  readonly position: number;
  readonly rates: CellRates;
  readonly stuck: number;
  /** Why its stored value is wrong, or RIGHT. */
  cause: number;
  disturbedAt: number;
  fadedAt: number;
  misreadAt: number;
}

export interface Outcome {
  /** The steps that passed: all of them, unless one failed. */
  readonly steps: number;
  readonly demands: number;
  readonly restores: number;
  readonly corrected: number;
  readonly failure?: { readonly isSilent: boolean; readonly causes: readonly number[] };
}

export class Interval {
  private readonly cells: ActiveCell[] = [];
  private readonly errors: SparseWord;
  private readonly misread: number;

  constructor(
    private readonly protection: Protection,
    private readonly schedule: Schedule,
  ) {
    this.errors = new SparseWord(protection.length);
    this.misread = hazardOf(protection.senseError);
  }

  /** A cell's expected events in the interval, by cause. Nothing happens to it with a chance of exp(-their sum). */
  hazardsOf({ disturb, idle, pulseFailure }: CellRates): number[] {
    const { protection, schedule } = this;
    return [
      hazardOf(protection.params.toggleFraction * protection.stuckChance(pulseFailure)),
      disturb * schedule.total(DISTURBS),
      idle * schedule.total(SECONDS),
      this.misread * schedule.steps,
    ];
  }

  start(): void {
    this.cells.length = 0;
  }

  /**
   * With a cell's hazards laid end to end, `first` is where its first event lies. The causes before that one never
   * strike, and those after it are free to. Past the end, the cell is left out.
   */
  addCell(position: number, rates: CellRates, first: number, random: Random): void {
    const hazards = this.hazardsOf(rates);
    let [cause, rest] = [0, first];
    while (cause < hazards.length && rest >= hazards[cause]) rest -= hazards[cause++];
    if (cause === hazards.length) return;
    const waitFor = (own: number): number => (own < cause ? Infinity : own === cause ? rest : random.exponential());
    this.cells.push({
      position,
      rates,
      stuck: this.protection.stuckChance(rates.pulseFailure),
      cause: cause === WRITE ? WRITE : RIGHT,
      disturbedAt: this.nextDisturb(0, waitFor(DISTURB) / rates.disturb),
      fadedAt: this.nextFade(0, waitFor(RETENTION) / rates.idle),
      misreadAt: 2 * Math.floor(waitFor(MISREAD) / this.misread),
    });
  }

  play(random: Random, tell?: (step: number, event: string) => void): Outcome {
    const { schedule, cells, errors } = this;
    const { corrects, code } = this.protection;
    let [corrected, prompted] = [0, 0];
    const ending = (steps: number, failure?: Outcome['failure']): Outcome => {
      const routine = schedule.total((step) => Number(step.restoreFrom === 0), steps);
      return { steps, demands: schedule.total(DEMANDS, steps), restores: routine + prompted, corrected, failure };
    };
    for (let from = 0; ;) {
      let [wrong, soonest] = [0, Infinity];
      for (const cell of cells) {
        if (cell.cause === RIGHT) soonest = Math.min(soonest, cell.disturbedAt, cell.fadedAt);
        else wrong++;
        soonest = Math.min(soonest, cell.misreadAt);
      }
      const forced = wrong === 0 ? Infinity : wrong > corrects ? from : schedule.nextRestore(from, wrong);
      const step = Math.min(Math.floor(soonest / 2), forced, schedule.steps);
      corrected += wrong * (step - from);
      if (step === schedule.steps) return ending(step);

      const causes = this.sense(step, random);
      if (causes.length > 0) tell?.(step, `sees ${causes.map((cause) => CAUSES[cause]).join(' + ')}`);
      if (errors.count > corrects) {
        return ending(step, { isSilent: !code || isSilent(code.decoder().decode(errors)), causes });
      }
      corrected += errors.count;
      for (const cell of cells) if (cell.cause === RIGHT && cell.disturbedAt === 2 * step + 1) cell.cause = DISTURB;
      const { restoreFrom } = schedule.stepAt(step);
      from = step + 1;
      if (errors.count < restoreFrom) continue;
      if (restoreFrom > 0) prompted++;
      tell?.(step, 'restores the word');
      for (const cell of cells)
        if (cell.cause !== RIGHT && random.uniform() >= cell.stuck) this.mend(cell, from, random);
    }
  }

  /** Fills `errors` with what this step reads, and returns their causes. */
  private sense(step: number, random: Random): number[] {
    const causes: number[] = [];
    this.errors.clear();
    for (const cell of this.cells) {
      if (cell.cause === RIGHT && cell.disturbedAt === 2 * step) cell.cause = DISTURB;
      if (cell.cause === RIGHT && cell.fadedAt === 2 * step) cell.cause = RETENTION;
      const isMisread = cell.misreadAt === 2 * step;
      if (isMisread) cell.misreadAt = 2 * (step + 1 + Math.floor(random.exponential() / this.misread));
      if (isMisread === (cell.cause !== RIGHT)) continue;
      this.errors.push(cell.position);
      causes.push(isMisread ? MISREAD : cell.cause);
    }
    return causes;
  }

  /** Only a clock that has run out is set again: the others may hold the knowledge that they never will. */
  private mend(cell: ActiveCell, from: number, random: Random): void {
    const { disturb, idle } = cell.rates;
    cell.cause = RIGHT;
    if (cell.disturbedAt < 2 * from) cell.disturbedAt = this.nextDisturb(from, random.exponential() / disturb);
    if (cell.fadedAt < 2 * from) cell.fadedAt = this.nextFade(from, random.exponential() / idle);
  }

  private nextDisturb(from: number, reads: number): number {
    const { schedule } = this;
    if (reads === Infinity) return Infinity;
    const read = schedule.total(DISTURBS, from) + Math.floor(reads);
    const step = schedule.stepsWithin(DISTURBS, read);
    return 2 * step + Number(read + 1 === schedule.total(DISTURBS, step + 1));
  }

  private nextFade(from: number, seconds: number): number {
    const { schedule } = this;
    if (seconds === Infinity) return Infinity;
    return 2 * Math.max(from, schedule.stepsWithin(SECONDS, schedule.total(SECONDS, from) + seconds));
  }
}
