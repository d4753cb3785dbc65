import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { isPowerOfTwo } from '../../../shared/numerics/bits.js';
import { WeightedChoice } from '../../../shared/random/distributions.js';
import type { Random } from '../../../shared/random/random.js';
import { steppedHazard, type HazardLaw } from '../../parts/hazard.js';
import { EVERY, type ChipFault } from './alignment.js';
import type { Params, Rate } from './schema.js';

const MOST_FAULTS = 2500;

export const MODES = ['cell', 'wordLine', 'bitLine', 'chipKill'] as const;
export type Mode = (typeof MODES)[number];

export type Arrival = { readonly hours: number; readonly module: number } & (
  | { readonly kind: 'chip'; readonly fault: ChipFault }
  | { readonly kind: 'logic'; readonly card: number }
  | { readonly kind: 'service' }
);

export function modeOf({ wordLine, bitLine }: ChipFault): Mode {
  return MODES[Number(bitLine === EVERY) + 2 * Number(wordLine === EVERY)];
}

export function bitsOf(mode: Mode, { wordLines, bitLines }: Params): number {
  return (
    (mode === 'cell' || mode === 'wordLine' ? 1 : wordLines) * (mode === 'cell' || mode === 'bitLine' ? 1 : bitLines)
  );
}

/** A fault of this mode at a uniform position in a chip. */
export function placeFault(column: number, row: number, mode: Mode, params: Params, random: Random): ChipFault {
  const wordLine = mode === 'cell' || mode === 'wordLine' ? random.below(params.wordLines) : EVERY;
  const bitLine = mode === 'cell' || mode === 'bitLine' ? random.below(params.bitLines) : EVERY;
  return { column, row, wordLine, bitLine, bits: bitsOf(mode, params) };
}

/** Of all `parts` together, by age in hours. */
function hazardOf(fit: Rate, parts: number, path: CampaignPath): HazardLaw {
  const steps = typeof fit === 'number' ? [{ fromHours: 0, fit }] : fit;
  const stray = steps.findIndex(({ fromHours }, at) =>
    at === 0 ? fromHours !== 0 : fromHours <= steps[at - 1].fromHours,
  );
  if (stray >= 0) throw new InputError('the steps must start at 0 hours and ascend', [...path, stray, 'fromHours']);
  return steppedHazard(steps.map((step) => ({ from: step.fromHours, rate: step.fit * parts * 1e-9 })));
}

/** Draws what happens to one storage module, whatever is done about it. */
export class FaultSource {
  readonly columns: number;
  readonly chips: HazardLaw;
  readonly logic: HazardLaw;
  readonly meanFaults: number;
  private readonly modes: WeightedChoice;

  constructor(readonly params: Params) {
    const { cards, columnsPerCard, rows, hours } = params;
    const weights = MODES.map((mode) => params.modes[mode]);
    if (!isPowerOfTwo(rows))
      throw new InputError('XOR permutes rows only if they are a power of two', ['params', 'rows']);
    if (params.wordLines % params.pageWordLines !== 0)
      throw new InputError(`must divide wordLines (${params.wordLines})`, ['params', 'pageWordLines']);
    if (sum(weights) === 0) throw new InputError('give at least one mode a weight above 0', ['params', 'modes']);
    this.columns = cards * columnsPerCard;
    this.chips = hazardOf(params.chipFit, this.columns * rows, ['params', 'chipFit']);
    this.logic = hazardOf(params.cardFit, cards, ['params', 'cardFit']);
    this.modes = new WeightedChoice(weights);
    this.meanFaults = this.chips.hazardAt(hours) + this.logic.hazardAt(hours);
    if (!(this.meanFaults <= MOST_FAULTS)) {
      const message = `a life would have about ${this.meanFaults.toPrecision(2)} faults, and the limit is ${MOST_FAULTS}; lower chipFit, cardFit or hours`;
      throw new InputError(message, ['params']);
    }
  }

  /** In the order of time. */
  life(module: number, random: Random): Arrival[] {
    const { params, chips, logic } = this;
    const arrivals: Arrival[] = [];
    let [chipMean, logicMean] = [random.exponential(), random.exponential()];
    let [nextChip, nextLogic] = [chips.ageAt(chipMean), logic.ageAt(logicMean)];
    let nextService = params.service.atHours || Infinity;
    for (;;) {
      const hours = Math.min(nextChip, nextLogic, nextService);
      if (hours > params.hours) return arrivals;
      if (hours === nextChip) {
        const [column, row] = [random.below(this.columns), random.below(params.rows)];
        const fault = placeFault(column, row, MODES[this.modes.draw(random)], params, random);
        arrivals.push({ hours, module, kind: 'chip', fault });
        nextChip = chips.ageAt((chipMean += random.exponential()));
      } else if (hours === nextLogic) {
        arrivals.push({ hours, module, kind: 'logic', card: random.below(params.cards) });
        nextLogic = logic.ageAt((logicMean += random.exponential()));
      } else {
        arrivals.push({ hours, module, kind: 'service' });
        nextService = Infinity;
      }
    }
  }

  /** On distinct chips. */
  chipKills(random: Random): ChipFault[] {
    const { params } = this;
    const chips = new Set<number>();
    while (chips.size < params.chipKills) chips.add(random.below(this.columns * params.rows));
    return [...chips].map((chip) =>
      placeFault(Math.floor(chip / params.rows), chip % params.rows, 'chipKill', params, random),
    );
  }
}
