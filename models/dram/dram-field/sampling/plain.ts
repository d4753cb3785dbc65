/** Plain sampling. What it draws, and its blocks, depend on no scheme, so adding one changes no other's result. */
import { geometric } from '../../../../shared/random/distributions.js';
import { CountedHistories } from '../../../parts/dram/arrivals/counted.js';
import { isFailure } from '../metrics.js';
import { NodeTrial } from '../node-trial.js';
import { TYPICAL_LATE_FAULTS } from './lifetime-strata.js';
import { blockTrials, historiesWith, NodeGroup, workOf, type Context, type Source } from './source.js';
import { multiplierWork, ToFailure } from './to-failure.js';

export function plainSource(context: Context): Source {
  const { hardware, protections, wanted } = context;
  const group = new NodeGroup('all nodes', hardware.classes);
  const upkeep = !wanted.every(isFailure);
  const trial = new NodeTrial(hardware, protections, wanted, { failures: true, upkeep });
  const leastFaults = upkeep ? 1 : Math.min(...protections.map(({ bounds }) => bounds.fewestFaults('ue')));
  const sourceOf = (work: number, run: Source['run']): Source => {
    return { name: group.name, weight: 1, blockTrials: blockTrials(work), trial, records: () => true, run };
  };
  if (wanted.includes('lifetime')) {
    const lives = new ToFailure(context, trial, [...protections.keys()]);
    const work = multiplierWork(hardware) + workOf(group.meanFaults + TYPICAL_LATE_FAULTS, hardware, []);
    return sourceOf(work, (block, recorder) => lives.runBlock(group, block, recorder));
  }
  if (hardware.cv === 0) return sourceOf(workOf(group.meanFaults, hardware, []), skipping(context, trial, leastFaults));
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

/**
 * Jumps over the nodes with no fault. Nodes with one fault have a stream of their own, so they can be jumped over too
 * when no scheme could notice them, and the others stay the same.
 */
function skipping({ hardware, history }: Context, trial: NodeTrial, leastFaults: number): Source['run'] {
  const single = new CountedHistories(hardware.classes, 1, 1);
  const several = new CountedHistories(hardware.classes, 2, Infinity);
  const severalChance = Math.min(1, several.probability);
  const singleChance =
    leastFaults > 1 || severalChance === 1 ? 0 : Math.min(1, single.probability / (1 - severalChance));
  return (block, recorder) => {
    const [forSingle, forSeveral] = [block.random('one fault'), block.random('several faults')];
    let nextSingle = geometric(forSingle, singleChance);
    let nextSeveral = geometric(forSeveral, severalChance);
    for (let index; (index = Math.min(nextSingle, nextSeveral)) < block.trials;) {
      if (index === nextSeveral) several.draw(history, forSeveral);
      else single.draw(history, forSingle);
      trial.play(history, index, block);
      if (trial.record(recorder)) recorder.endTrial(index);
      if (index === nextSeveral) nextSeveral += 1 + geometric(forSeveral, severalChance);
      if (index === nextSingle) nextSingle += 1 + geometric(forSingle, singleChance);
    }
  };
}
