/**
 * The time to failure of a node that starts afresh at every scrub. Its periods are then independent, and those with no
 * cut set cannot fail, so a trial jumps from one candidate period to the next. A candidate gets a planted cut set and is
 * kept with the chance of its weight, which leaves each failing period exactly as likely as it is.
 */
import type { Block, Recorder } from '../../../../shared/model.js';
import { sum } from '../../../../shared/numerics/arrays.js';
import { pow } from '../../../../shared/numerics/power.js';
import { geometric, poisson, WeightedChoice } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import { logSpread, ProcessRates } from '../../../parts/dram/arrivals/device-variation.js';
import type { Hardware, NodeClass } from '../../../parts/dram/hardware.js';
import { isPermanent } from '../../../parts/dram/rates.js';
import { Observable } from '../metrics.js';
import type { NodeTrial } from '../node-trial.js';
import type { FieldProtection } from '../protection.js';
import { repairsAnything } from '../repair/repairs.js';
import { criterionOf, Lifespan } from './planting/criterion.js';
import { CutSetCounter } from './planting/cut-set-counter.js';
import { CutSets } from './planting/cut-sets.js';
import { Planter, type CutSetType } from './planting/planter.js';
import type { Context, NodeGroup } from './source.js';
import { horizonHours, multiplierWork } from './to-failure.js';

/** A node that survives this many candidate periods counts as having outlived the horizon. */
const MOST_CANDIDATES = 2 ** 13;
/** The largest share of failures that may depend on repairs made in earlier periods. */
export const MOST_NEGLECTED = 1e-3;
/** About the largest of a node's normal draws. */
const LARGEST_NORMAL = 3.5;

/** The hours after which nothing of a node's past matters to its first UE; undefined when something always may. */
export function regenerationPeriod(protection: FieldProtection, hardware: Hardware): number | undefined {
  const { scheme, scrubHours } = protection;
  const { lifespans } = criterionOf(protection, 'ue', hardware);
  const longest = Math.max(...hardware.kinds.map((kind) => lifespans[kind]));
  const coolsDown = scheme.newDimm === 'fresh' && scheme.replacement === 'afterPermanent' && hardware.hasHotDimms;
  if (coolsDown || longest === Lifespan.lasting) return undefined;
  // Where no fault outlasts its arrival, any period will do.
  if (longest !== Lifespan.untilScrub) return 1;
  // Earlier repairs decide whether a further permanent fault in the period brings a swap, which clears transient ones.
  const permanent = sum(hardware.rates.filter((_, kind) => isPermanent(kind)));
  const further = permanent * hardware.hotSpeed * hardware.devicesPerDimm * protection.bounds.lockstep * scrubHours;
  return repairsAnything(scheme.repair) && further > MOST_NEGLECTED ? undefined : scrubHours;
}

export class Regeneration {
  private readonly planter: Planter;
  private readonly counter: CutSetCounter;
  private readonly processes: ProcessRates | undefined;

  constructor(
    private readonly context: Context,
    private readonly trial: NodeTrial,
    private readonly scheme: number,
    private readonly period: number,
  ) {
    const { hardware, protections } = context;
    const cutSets = new CutSets(criterionOf(protections[scheme], 'ue', hardware), hardware, period, 1);
    this.planter = new Planter(cutSets);
    this.counter = new CutSetCounter(cutSets);
    this.processes = hardware.cv > 0 ? new ProcessRates(hardware) : undefined;
  }

  /** Of a trial, in faults. */
  get work(): number {
    const { hardware } = this.context;
    const spread = logSpread(hardware.cv);
    const faults = Math.min(3, this.counter.fewestFaults);
    return multiplierWork(hardware) + 16 * Math.exp(faults * spread * (LARGEST_NORMAL - spread / 2));
  }

  runBlock(group: NodeGroup, block: Block, recorder: Recorder): void {
    const random = block.random('faults');
    for (let index = 0; index < block.trials; index++) {
      const replay = block.replay?.trial === index ? block.replay : undefined;
      recorder.set(this.scheme, Observable.lifetime, this.lifetime(group.draw(random), random, replay));
      recorder.set(this.scheme, Observable.outlived, this.trial.nodes[this.scheme].uncorrectable === 0 ? 1 : 0);
      recorder.endTrial(index);
    }
  }

  private lifetime(nodes: NodeClass, random: Random, replay: Block['replay']): number {
    const { planter, period, trial } = this;
    const { history, hardware } = this.context;
    const node = trial.nodes[this.scheme];
    history.start(nodes, random);
    trial.reset();
    const meanFaults = period * (this.processes?.draw(history, random) ?? nodes.meanFaults / hardware.hours);
    // Candidates come as if every multiplier were the largest.
    const largest = this.processes?.largestMultiplier ?? 1;
    const chances = planter.types.map((type) => planter.expectedIn(nodes, type) * pow(largest, type.faults));
    const chance = sum(chances);
    if (chance === 0) return horizonHours(hardware);
    const types = new WeightedChoice(chances);
    const most = (MOST_CANDIDATES * chance) / sum(planter.types.map((type) => planter.expectedIn(nodes, type)));
    let periods = 0;
    for (let candidate = 0; candidate < Math.max(most, MOST_CANDIDATES); candidate++, periods++) {
      history.count = 0;
      if (chance >= 1) this.addFaults(meanFaults, random);
      else {
        periods += geometric(random, chance);
        if (!this.drawCandidate(nodes, planter.types[types.draw(random)], meanFaults, random)) continue;
      }
      replay?.log({ at: `${(periods * period).toPrecision(4)} h`, event: 'a period begins; times count from here' });
      trial.reset();
      for (let index = 0; index < history.count; index++) {
        if (replay) trial.arrive(history.faults[index], replay.log);
        else node.arrive(history.faults[index]);
      }
      if (node.uncorrectable > 0) return periods * period + node.firstFailure;
    }
    return periods * period;
  }

  /** Whether it is kept. */
  private drawCandidate(nodes: NodeClass, type: CutSetType, meanFaults: number, random: Random): boolean {
    const { planter, processes } = this;
    const { history } = this.context;
    let ratio = planter.plant(history, nodes, type, random);
    for (let index = 0; processes && ratio > 0 && index < type.faults; index++)
      ratio *= processes.multiplierOf(planter.processes[index]) / processes.largestMultiplier;
    const uniform = random.uniform();
    if (uniform >= ratio) return false;
    this.addFaults(meanFaults, random);
    return uniform * this.counter.count(history) < ratio;
  }

  private addFaults(mean: number, random: Random): void {
    const { processes, period } = this;
    const { history } = this.context;
    if (!processes) history.addPoisson(mean, period, random);
    else
      for (let left = poisson(random, mean); left > 0; left--)
        processes.addFault(history, period * random.uniform(), random);
    history.sortByTime();
  }
}
