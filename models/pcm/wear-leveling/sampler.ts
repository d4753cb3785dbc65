/** A trial draws the frames' limits and the traffic, and runs each scheme on them to its first failure. */
import type { Block, Recorder, Sampler } from '../../../shared/model.js';
import { once } from '../../../shared/once.js';
import { mayRunWriteByWrite } from './engine-choice.js';
import { regionSums } from './fast/refresh-layout.js';
import { estimandsOf, isBlockMetric, isUsageMetric, OBSERVABLES, yearsPerWrite, type Observed } from './metrics.js';
import type { Leveling } from './schemes/leveling.js';
import type { Setup } from './point.js';
import type { Streams } from './streams.js';
import type { Life, Trial } from './trial.js';
import { histogram, SERIES, SeriesAt, unevenness } from './usage.js';
import { targetsOf } from './workloads/workloads.js';
import { Memory, runWriteByWrite } from './write-by-write.js';

export function createSampler(setup: Setup): Sampler {
  const { params, schemes, metrics } = setup;
  const { workload } = params;
  const trafficVaries = workload.kind === 'loop' || (workload.kind === 'epochs' && workload.pattern === 'AB50');
  const isOrdered = ['epochs', 'trace'].includes(workload.kind) || targetsOf(workload)?.share === 1;
  const drawsNothing = (leveling: Leveling): boolean =>
    params.cov === 0 &&
    !trafficVaries &&
    (isOrdered || !leveling.approximations?.length || !mayRunWriteByWrite(setup, leveling));
  const isCertain = (scheme: number, observable: string): boolean =>
    (drawsNothing(schemes[scheme]) && (schemes[scheme].isDeterministic ?? false)) ||
    (observable === 'overhead' && schemes[scheme].stateBits === 0 && schemes[scheme].isDeterministic === true);
  return {
    strata: [{ name: 'devices', weight: 1, blockTrials: 1, isCertain }],
    observables: OBSERVABLES,
    estimands: estimandsOf(params),
    series: metrics.some(isUsageMetric) ? SERIES : [],
    failure: 'failed',
    runBlock: (block, recorder) => runTrial(setup, block, recorder),
  };
}

async function runTrial(setup: Setup, block: Block, recorder: Recorder): Promise<void> {
  const { params, horizon, metrics } = setup;
  const streamsOf =
    (owner: string): Streams =>
    (purpose, index = 0) =>
      block.random(`${purpose} of ${owner}`).rekey(index);
  const workload = await setup.workload();
  const engines = await setup.engines();
  const years = yearsPerWrite(params, workload.writesPerSecond);
  const shared = streamsOf('the device');
  const common = { params, horizon, limits: setup.limitLaw().draw(shared) };
  const [fromStart, fromEnd] = [false, true].map((isFromEnd) => once(() => workload.traffic(shared, isFromEnd)));
  setup.schemes.forEach((leveling, scheme) => {
    const trial = {
      ...common,
      traffic: leveling.favoursFirstLines ? fromEnd() : fromStart(),
      random: streamsOf(`scheme ${leveling.name}`),
    };
    const life =
      engines[scheme].writeByWrite || !leveling.fastLife ? literalLife(leveling, trial) : leveling.fastLife(trial);
    const { writes, remaps, memoryWrites = writes, outlived = writes >= horizon } = life;
    const observed: Observed = {
      writes,
      memoryWrites,
      // Rounded, or equal overheads would differ in their last digits, and get a verdict.
      overhead: memoryWrites && Number((remaps / memoryWrites).toPrecision(8)),
      allWrites: memoryWrites + remaps,
      years: writes * years,
      [outlived ? 'outlived' : 'failed']: 1,
      ...life.observed,
      ...leveling.estimates?.(life),
    };
    observed.programYears = (observed.programWrites ?? 0) * years;
    if (metrics.some(isUsageMetric)) {
      const usage = life.usage();
      Object.assign(observed, unevennessOf(setup, leveling, usage));
      histogram(usage).forEach((share, bin) => recorder.addToSeries(scheme, SeriesAt.usageHistogram, bin, share));
    }
    OBSERVABLES.forEach((name, position) => recorder.set(scheme, position, observed[name] ?? 0));
    block.replay?.log({
      at: `${writes.toPrecision(6)} writes`,
      event: `${leveling.name}: ${outlived ? 'no frame has worn out' : 'a frame wears out'}, after ${remaps.toPrecision(6)} remapping writes`,
    });
  });
  recorder.endTrial(0);
}

function literalLife(leveling: Leveling, trial: Trial): Life {
  const memory = new Memory(trial.limits.ofFrames(leveling.spareFrames));
  return runWriteByWrite(trial, memory, leveling.leveler(trial, memory));
}

function unevennessOf({ params, metrics }: Setup, { movesBlocks }: Leveling, usage: Float64Array): Observed {
  const frames = unevenness(usage);
  const observed = { usageL2: frames.l2, usageLinf: frames.linf, maxOverMean: frames.maxOverMean };
  if (!metrics.some(isBlockMetric)) return observed;
  const blocks = movesBlocks ? frames : unevenness(regionSums(usage.subarray(0, params.lines), params.blockLines));
  return { ...observed, blockL2: blocks.l2, blockLinf: blocks.linf };
}
