import { HOURS_PER_YEAR } from '../../../../shared/campaign/quantities.js';
import type { Block, Recorder } from '../../../../shared/model.js';
import type { Random } from '../../../../shared/random/random.js';
import type { NodeClass } from '../../../parts/dram/hardware.js';
import { Observable } from '../metrics.js';
import type { NodeTrial } from '../node-trial.js';
import { ProcessRates } from '../../../parts/dram/arrivals/device-variation.js';
import type { History } from '../../../parts/dram/arrivals/history.js';

/** A node that survives this many faults after its service life counts as having outlived the horizon. */
export const MOST_LATE_FAULTS = 2048;

/** Follows a node past its service life until every scheme has failed: hazard grows with age, so nothing less gives the MTTF. */
export class ToFailure {
  private readonly processes: ProcessRates | undefined;
  private readonly horizon: number;

  constructor(
    private readonly history: History,
    private readonly trial: NodeTrial,
    horizonYears: number,
  ) {
    const { hardware } = history;
    this.processes = hardware.cv > 0 ? new ProcessRates(hardware) : undefined;
    this.horizon = Math.max(hardware.hours, horizonYears * HOURS_PER_YEAR);
  }

  play(nodes: NodeClass, index: number, random: Random, block: Block, recorder: Recorder): void {
    const { history, trial, horizon } = this;
    const { hours } = history.hardware;
    const log = block.replay?.trial === index ? block.replay.log : undefined;
    history.start(nodes, random);
    trial.reset();
    const rate = this.processes?.draw(history, random) ?? nodes.meanFaults / hours;
    let time = random.exponential() / rate;
    for (; time <= hours; time += random.exponential() / rate) trial.arrive(this.nextFault(time, random), log);
    trial.record(recorder);

    let survivors = trial.nodes.filter((node) => node.uncorrectable === 0);
    for (let late = 0; survivors.length > 0 && time <= horizon && late < MOST_LATE_FAULTS; late++) {
      const fault = this.nextFault(time, random);
      if (log) trial.arrive(fault, log);
      else for (const node of survivors) node.arrive(fault);
      survivors = survivors.filter((node) => node.uncorrectable === 0);
      time += random.exponential() / rate;
    }
    trial.nodes.forEach((node, scheme) => {
      recorder.set(scheme, Observable.lifetime, Math.min(node.firstFailure, time, horizon));
      recorder.set(scheme, Observable.outlived, node.uncorrectable === 0 ? 1 : 0);
    });
    recorder.endTrial(index);
  }

  private nextFault(time: number, random: Random): History['faults'][number] {
    if (this.processes) this.processes.addFault(this.history, time, random);
    else this.history.addAny(time, random);
    return this.history.faults[this.history.count - 1];
  }
}
