import { HOURS_PER_YEAR } from '../../../../shared/campaign/quantities.js';
import type { Block, Recorder } from '../../../../shared/model.js';
import type { Random } from '../../../../shared/random/random.js';
import { ProcessRates } from '../../../parts/dram/arrivals/device-variation.js';
import type { Hardware } from '../../../parts/dram/hardware.js';
import type { Fault } from '../../../parts/dram/region.js';
import { Observable } from '../metrics.js';
import type { NodeTrial } from '../node-trial.js';
import type { Params } from '../schema.js';
import type { Context, NodeGroup } from './source.js';

/** A node that survives this many faults after its service life counts as having outlived the horizon. */
export const MOST_LATE_FAULTS = 2048;

export function horizonHours({ hours, params }: Hardware<Params>): number {
  return Math.max(hours, params.horizonYears * HOURS_PER_YEAR);
}

/** The work of drawing every multiplier of a node, in faults. */
export function multiplierWork({ cv, params, devicesPerDimm, rates }: Hardware): number {
  return cv > 0 ? (params.dimms * devicesPerDimm * rates.length) / 4 : 0;
}

/** Follows a node past its service life until the schemes have failed: hazard grows with age, so nothing less gives the MTTF. */
export class ToFailure {
  private readonly processes: ProcessRates | undefined;

  /** `followed` are positions among the schemes. */
  constructor(
    private readonly context: Context,
    private readonly trial: NodeTrial,
    private readonly followed: readonly number[],
  ) {
    this.processes = context.hardware.cv > 0 ? new ProcessRates(context.hardware) : undefined;
  }

  runBlock(group: NodeGroup, block: Block, recorder: Recorder): void {
    const random = block.random('faults');
    // How long a trial runs depends on the schemes, so each has a stream of its own.
    for (let index = 0; index < block.trials; index++) this.play(group, index, random.rekey(index), block, recorder);
  }

  private play(group: NodeGroup, index: number, random: Random, block: Block, recorder: Recorder): void {
    const { trial, followed } = this;
    const { history, hardware } = this.context;
    const [hours, horizon] = [hardware.hours, horizonHours(hardware)];
    const log = block.replay?.trial === index ? block.replay.log : undefined;
    const nodes = group.draw(random);
    history.start(nodes, random);
    trial.reset();
    const rate = this.processes?.draw(history, random) ?? nodes.meanFaults / hours;
    let time = random.exponential() / rate;
    for (; time <= hours; time += random.exponential() / rate) trial.arrive(this.nextFault(time, random), log);
    trial.record(recorder);

    let survivors = followed.map((scheme) => trial.nodes[scheme]).filter((node) => node.uncorrectable === 0);
    for (let late = 0; survivors.length > 0 && time <= horizon && late < MOST_LATE_FAULTS; late++) {
      const fault = this.nextFault(time, random);
      if (log) trial.arrive(fault, log);
      else for (const node of survivors) node.arrive(fault);
      if (survivors.some((node) => node.uncorrectable > 0))
        survivors = survivors.filter((node) => node.uncorrectable === 0);
      time += random.exponential() / rate;
    }
    for (const scheme of followed) {
      const node = trial.nodes[scheme];
      recorder.set(scheme, Observable.lifetime, Math.min(node.firstFailure, time, horizon));
      recorder.set(scheme, Observable.outlived, node.uncorrectable === 0 ? 1 : 0);
    }
    recorder.endTrial(index);
  }

  private nextFault(time: number, random: Random): Fault {
    const { history } = this.context;
    if (this.processes) this.processes.addFault(history, time, random);
    else history.addAny(time, random);
    return history.faults[history.count - 1];
  }
}
