/** Plain sampling. What it draws, and its blocks, depend on no scheme, so adding one changes no other's result. */
import { faultCountSkewness } from '../../../../parts/dram/arrivals/device-variation.js';
import { hotClasses } from '../../../../parts/dram/hot-hardware.js';
import { isFailure } from '../../metrics.js';
import { NodeTrial } from '../../node-trial.js';
import { TYPICAL_LATE_FAULTS } from '../lifetime-strata.js';
import { blockTrials, historiesWith, NodeGroup, workOf, type Context, type Source } from '../source.js';
import { multiplierWork, ToFailure } from '../to-failure.js';
import { SkippingSampler } from './skipping.js';

/** The work of a fault that is seldom drawn in full. */
const OUTLINE_WORK = 1 / 8;

export function plainSource(context: Context): Source {
  const { hardware, protections, wanted } = context;
  const group = new NodeGroup('all nodes', hardware.classes);
  const upkeep = !wanted.every(isFailure);
  const trial = new NodeTrial(hardware, protections, wanted, { failures: true, upkeep });
  const leastFaults = upkeep ? 1 : Math.min(...protections.map(({ bounds }) => bounds.fewestFaults('ue')));
  const sourceOf = (work: number, run: Source['run']): Source => ({
    name: group.name,
    weight: 1,
    blockTrials: blockTrials(work),
    rareClasses: hotClasses(hardware),
    countSkewness: faultCountSkewness(hardware, group.classes),
    trial,
    records: () => true,
    run,
  });
  if (wanted.includes('lifetime')) {
    const lives = new ToFailure(context, trial, [...protections.keys()]);
    const work = multiplierWork(hardware) + workOf(group.meanFaults + TYPICAL_LATE_FAULTS, hardware, []);
    return sourceOf(work, (block, recorder) => lives.runBlock(group, block, recorder));
  }
  if (hardware.cv === 0) {
    const sampler = new SkippingSampler(context, trial, leastFaults);
    const isSparse = !upkeep && group.classes.length === 1 && group.meanFaults < hardware.params.dimms;
    const work = workOf(group.meanFaults, hardware, []) * (isSparse ? OUTLINE_WORK : 1);
    return sourceOf(work, (block, recorder) => sampler.runBlock(block, recorder));
  }
  const { history } = context;
  const histories = historiesWith(0, group, hardware);
  return sourceOf(workOf(histories.meanFaults, hardware, []), (block, recorder) => {
    const random = block.random('faults');
    for (let index = 0; index < block.trials; index++) {
      histories.draw(history, random);
      if (history.count < leastFaults) continue;
      trial.play(history, index, block);
      if (trial.record(recorder)) recorder.endTrial(index);
    }
  });
}
