/** Puts one cut set into a history, drawn in proportion to its rate. */
import { range } from '../../../../../shared/numerics/arrays.js';
import { pow } from '../../../../../shared/numerics/power.js';
import { WeightedChoice } from '../../../../../shared/random/distributions.js';
import type { Random } from '../../../../../shared/random/random.js';
import { repeatsAmong, type Process } from '../../../../parts/dram/arrivals/device-variation.js';
import type { History } from '../../../../parts/dram/arrivals/history.js';
import type { NodeClass } from '../../../../parts/dram/hardware.js';
import { modeOf } from '../../../../parts/dram/rates.js';
import { Region } from '../../../../parts/dram/region.js';
import { Lifespan } from './criterion.js';
import { MOST_FAULTS, type CutSets, type Prefix, type Step } from './cut-sets.js';
import { DeviceChoice } from './device-choice.js';
import { Meeting } from './meeting.js';
import { drawLiveTimes, liveVolume } from './timing.js';

/** The cut sets that have so many faults of each lifespan, and whose last arrival has a given one. */
export interface CutSetType {
  readonly prefix: Prefix;
  readonly faults: number;
  readonly lastLifespan: number;
  /** The faults before the last. */
  readonly lasting: number;
  readonly scrubbed: number;
  /** Bounds their expected number in a group of DIMMs of speed 1. */
  readonly expected: number;
}

const ANYWHERE = new Region();

export class Planter {
  readonly types: readonly CutSetType[];
  /** Where each fault of the last cut set arose; the first `faults` entries hold. */
  readonly processes: Process[] = range(MOST_FAULTS).map(() => ({ dimm: 0, kind: 0, position: 0 }));
  private readonly meeting: Meeting;
  private readonly devices: DeviceChoice;
  private readonly choices = new Map<Prefix, WeightedChoice>();
  private readonly steps: Step[] = [];
  private readonly times = new Float64Array(MOST_FAULTS);

  constructor(readonly cutSets: CutSets) {
    const { criterion, hardware, hours } = cutSets;
    this.meeting = new Meeting(hardware, criterion);
    this.devices = new DeviceChoice(hardware, criterion.lockstep);
    this.types = cutSets.complete.flatMap((prefix) =>
      prefix.lifespans.flatMap((candidates, lastLifespan) => {
        const [instant, scrubbed, lasting] = prefix.lifespans.with(lastLifespan, candidates - 1);
        if (candidates === 0 || instant > 0) return [];
        const expected = prefix.rate * candidates * liveVolume(lasting, scrubbed, hours, criterion.scrubHours);
        return [{ prefix, faults: prefix.damage.faults, lastLifespan, lasting, scrubbed, expected }];
      }),
    );
  }

  /** Bounds the expected number of such cut sets in a node of this class. */
  expectedIn(nodes: NodeClass, { expected, faults }: CutSetType): number {
    return expected * this.devices.mostSpeedProduct(nodes, faults);
  }

  /**
   * Adds the faults, in no order, to a history that has been started. Returns their likelihood ratio over `expectedIn`,
   * which is at most 1, and is 0 when they fail to meet.
   */
  plant(history: History, nodes: NodeClass, type: CutSetType, random: Random): number {
    const { steps, meeting, processes } = this;
    const { hardware, repeatFactor } = this.cutSets;
    this.drawSteps(type, random);
    let ratio = this.devices.draw(history, nodes, steps, type.faults, random);
    let region = ANYWHERE;
    for (let index = 0; index < type.faults && ratio > 0; index++) {
      const { kind, axes, bound } = steps[index];
      const process = processes[index];
      const rank = meeting.drawRank(region, modeOf(kind), axes, random);
      process.dimm = this.devices.dimmOf(index);
      process.position = rank * hardware.params.devices + this.devices.deviceOf(index);
      process.kind = kind;
      const fault = history.add(0, process.dimm, kind, process.position, random);
      ratio /= bound;
      if (index === 0) {
        region = fault;
        continue;
      }
      meeting.moveOnto(region, fault, axes, random);
      if (!meeting.meets(region, fault)) return 0;
      const shared = meeting.shared(region, fault);
      ratio *= meeting.likelihoodRatio(region, fault, shared, axes);
      if (repeatFactor > 1) ratio *= pow(repeatFactor, repeatsAmong(processes, index, process));
      region = shared;
    }
    if (ratio > 0) this.setTimes(history, type, random);
    return ratio;
  }

  /** Walks back from the end of the path, so that its end can be chosen first. */
  private drawSteps({ prefix, faults }: CutSetType, random: Random): void {
    let here = prefix;
    for (let index = faults - 1; index >= 0; index--) {
      let choice = this.choices.get(here);
      if (!choice) this.choices.set(here, (choice = new WeightedChoice(here.stepsHere.map(({ rate }) => rate))));
      this.steps[index] = here.stepsHere[choice.draw(random)];
      here = this.steps[index].from;
    }
  }

  private setTimes(history: History, type: CutSetType, random: Random): void {
    const { times, steps } = this;
    const { lifespans, hours, criterion } = this.cutSets;
    const { faults, lasting, lastLifespan } = type;
    drawLiveTimes(times, lasting, type.scrubbed, hours, criterion.scrubHours, random);
    let beforeLast = random.below(type.prefix.lifespans[lastLifespan]);
    let [nextLasting, nextScrubbed] = [0, lasting];
    for (let index = 0; index < faults; index++) {
      const lifespan = lifespans[steps[index].kind];
      const isLast = lifespan === lastLifespan && beforeLast-- === 0;
      const slot = isLast ? faults - 1 : lifespan === Lifespan.lasting ? nextLasting++ : nextScrubbed++;
      history.faults[history.count - faults + index].time = times[slot];
    }
  }
}
