import { range, sum } from '../../../../shared/numerics/arrays.js';
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import type { Hardware } from '../../../parts/dram/hardware.js';
import type { FieldProtection } from '../protection.js';
import { isPermanent, modeOf } from '../../../parts/dram/rates.js';
import type { Fault } from '../../../parts/dram/region.js';
import type { History } from '../../../parts/dram/arrivals/history.js';

/** The share of trials drawn with no tilt. It bounds every weight, so a failure that the tilt overlooks is still seen. */
const UNTILTED = 0.1;

export const MAX_TILT_WEIGHT = 1 / UNTILTED;

/**
 * Importance sampling for nodes with no hot hardware. Most trials plant one threatening pair: two faults on different
 * devices of one DIMM group, in the same bank, of kinds likely to overlap. That multiplies a history's density by the mean threat of its pairs
 * over the expected threat, so the weight is exact whatever the threat table holds.
 */
export class PairTilt {
  /** By earlier kind x kinds + later kind. */
  private readonly threats: Float64Array;
  private readonly pairs: WeightedChoice;
  private readonly expectedThreat: number;
  private readonly groupDimms: number;
  private readonly devices: number;
  private readonly kinds: number;
  private readonly fixesBank: readonly boolean[];

  /** Undefined when no pair threatens any scheme. */
  static of(hardware: Hardware, protections: readonly FieldProtection[]): PairTilt | undefined {
    const needPairs = protections.filter((protection) => protection.faultsToExceed(protection.corrects) > 1);
    const tilt = needPairs.length > 0 ? new PairTilt(hardware, needPairs) : undefined;
    return tilt && tilt.expectedThreat > 0 ? tilt : undefined;
  }

  private constructor(hardware: Hardware, protections: readonly FieldProtection[]) {
    const { params, rates, hours, placement } = hardware;
    const kinds = (this.kinds = rates.length);
    const fixesBank = (this.fixesBank = hardware.modes.map(({ banks }) => banks === 'one'));
    const kindsOf = (pair: number): [number, number] => [Math.floor(pair / kinds), pair % kinds];
    this.groupDimms = Math.max(...protections.map(({ layout }) => layout.lockstep));
    this.devices = params.devices;
    this.threats = Float64Array.from(range(kinds * kinds), (pair) => {
      const [earlier, later] = kindsOf(pair);
      const chances = protections.map(({ bounds, layout, scrubHours }) => {
        if (bounds.isHidden(modeOf(earlier)) || bounds.isHidden(modeOf(later))) return 0;
        const stillLive = isPermanent(earlier) ? 1 : Math.min(1, scrubHours / hours);
        return stillLive * placement.overlapChance(modeOf(earlier), modeOf(later), layout.beats);
      });
      // The root of the chance of failing is the tilt of least variance.
      return Math.sqrt(Math.max(...chances));
    });
    const total = sum(rates);
    const weights = [...this.threats].map((threat, pair) => {
      const [earlier, later] = kindsOf(pair);
      const bankChance = fixesBank[modeOf(earlier)] && fixesBank[modeOf(later)] ? 1 / params.banks : 1;
      return (rates[earlier] / total) * (rates[later] / total) * threat * bankChance;
    });
    this.pairs = new WeightedChoice(weights);
    this.expectedThreat = (sum(weights) * (this.groupDimms * this.devices - 1)) / (params.dimms * this.devices);
  }

  /** Adds `count` faults, at least two, at the given times and returns the trial's weight. */
  fill(history: History, times: Float64Array, count: number, random: Random): number {
    if (random.uniform() < UNTILTED) for (let index = 0; index < count; index++) history.addAny(times[index], random);
    else this.plant(history, times, count, random);
    let threat = 0;
    for (let later = 1; later < count; later++) {
      for (let earlier = 0; earlier < later; earlier++)
        threat += this.threatOf(history.faults[earlier], history.faults[later]);
    }
    return 1 / (UNTILTED + ((1 - UNTILTED) * 2 * threat) / (count * (count - 1) * this.expectedThreat));
  }

  private plant(history: History, times: Float64Array, count: number, random: Random): void {
    const one = count === 2 ? 0 : random.below(count);
    const other = count === 2 ? 1 : (one + 1 + random.below(count - 1)) % count;
    const first = Math.min(one, other);
    const second = Math.max(one, other);
    const pair = this.pairs.draw(random);
    for (let index = 0; index < count; index++) {
      if (index === first) history.addAny(times[index], random, (pair / this.kinds) | 0);
      else if (index === second) history.addAny(times[index], random, pair % this.kinds);
      else history.addAny(times[index], random);
    }
    const earlier = history.faults[first];
    const later = history.faults[second];
    const { groupDimms, devices } = this;
    const member = earlier.dimm % groupDimms;
    const slot =
      (member * devices + earlier.device + 1 + random.below(groupDimms * devices - 1)) % (groupDimms * devices);
    later.dimm = earlier.dimm - member + ((slot / devices) | 0);
    later.device = slot % devices;
    if (this.fixesBank[earlier.mode] && this.fixesBank[later.mode]) later.bankMask = earlier.bankMask;
  }

  private threatOf(earlier: Fault, later: Fault): number {
    if (((earlier.dimm / this.groupDimms) | 0) !== ((later.dimm / this.groupDimms) | 0)) return 0;
    if (earlier.dimm === later.dimm && earlier.device === later.device) return 0;
    if (this.fixesBank[earlier.mode] && this.fixesBank[later.mode] && earlier.bankMask !== later.bankMask) return 0;
    return this.threats[kindOf(earlier) * this.kinds + kindOf(later)];
  }
}

function kindOf(fault: Fault): number {
  return 2 * fault.mode + (fault.permanent ? 1 : 0);
}
