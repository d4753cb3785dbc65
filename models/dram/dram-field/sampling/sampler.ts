/** Chooses how node histories are drawn: valid for every metric and scheme, and as narrow as that allows. */
import type { Block, Estimand, Estimator, Recorder, Sampler, Stratum } from '../../../../shared/model.js';
import { sum } from '../../../../shared/numerics/arrays.js';
import { pow } from '../../../../shared/numerics/power.js';
import { geometric, WeightedChoice } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import type { Hardware, NodeClass } from '../../../parts/dram/hardware.js';
import { estimandsOf, isFailure, OBSERVABLES } from '../metrics.js';
import { NodeTrial } from '../node-trial.js';
import type { FieldProtection } from '../protection.js';
import { repairsAnything, usesCache } from '../repair/repairs.js';
import { CountedHistories } from '../../../parts/dram/arrivals/counted.js';
import { SparseVariation } from '../../../parts/dram/arrivals/device-variation.js';
import { History } from '../../../parts/dram/arrivals/history.js';
import { MAX_TILT_WEIGHT, PairTilt } from './pair-tilt.js';
import { ToFailure } from './to-failure.js';
import type { Params } from '../schema.js';

/** Faults judged in a block. */
const BLOCK_FAULTS = 2 ** 15;
/** Above this mean count, the counts next to the least hold too few nodes to be strata, and tilting gains little. */
const FEW_FAULTS = 3;

interface Source extends Omit<Stratum, 'isCertain'> {
  readonly mostFaults?: number;
  run(block: Block, recorder: Recorder): void;
}

interface Context {
  readonly hardware: Hardware<Params>;
  readonly history: History;
  readonly trial: NodeTrial;
  /** The fewest faults that can change any metric of any scheme. */
  readonly leastFaults: number;
  /** The work of one fault, relative to one simple scheme. */
  readonly cost: number;
}

export function createSampler(
  hardware: Hardware<Params>,
  protections: readonly FieldProtection[],
  metrics: readonly string[],
  estimator: Estimator,
): Sampler {
  const known = estimandsOf(hardware);
  const estimands = metrics.flatMap((metric) => (known[metric] ? [[metric, known[metric]] as const] : []));
  const wanted = estimands.map(([, estimand]) => estimand.of);
  const plain = estimator === 'plain';
  const trial = new NodeTrial(hardware, protections, wanted);
  const context: Context = {
    hardware,
    trial,
    history: new History(hardware),
    leastFaults: wanted.every(isFailure)
      ? Math.min(...protections.map((each) => each.faultsToExceed(each.corrects)))
      : 1,
    // A plain run's blocks must not depend on the schemes, or adding one would change the others' results.
    cost: plain ? 1 : sum(protections.map(({ scheme }) => (usesCache(scheme.repair) ? 8 : 1))),
  };
  const groups = plain ? [{ name: 'all nodes', classes: hardware.classes }] : groupByHeat(hardware.classes);
  const sources = groups.flatMap(({ name, classes }) => {
    if (wanted.includes('lifetime')) return [toFailureSource(name, classes, context)];
    if (hardware.cv > 0 || hardware.meanFaults === 0) return [variedSource(name, classes, context)];
    if (plain) return [skippingSource(name, classes, context)];
    return countedSources(
      name,
      classes,
      context,
      isFailure(wanted[0]) ? PairTilt.of(hardware, protections) : undefined,
    );
  });
  return {
    strata: sources.map(({ run, mostFaults = hardware.meanFaults === 0 ? 0 : Infinity, ...stratum }) => ({
      ...stratum,
      weight: plain ? 1 : stratum.weight,
      isCertain: (scheme, observable) => staysZero(protections[scheme], observable, mostFaults),
    })),
    observables: OBSERVABLES,
    estimands: Object.fromEntries<Estimand>(estimands),
    series: trial.series,
    failure: 'anyUe',
    runBlock(block, recorder) {
      trial.startBlock(block);
      sources[block.stratum].run(block, recorder);
    },
  };
}

/** Hot hardware is rare but brings most failures. */
function groupByHeat(classes: readonly NodeClass[]): { name: string; classes: readonly NodeClass[] }[] {
  const nameOf = ({ hotNode, hotDimms }: NodeClass): string =>
    hotNode ? 'hot node' : ['ordinary node', 'one hot DIMM', 'several hot DIMMs'][Math.min(2, hotDimms)];
  return [...new Set(classes.map(nameOf))].map((name) => ({
    name,
    classes: classes.filter((nodes) => nameOf(nodes) === name),
  }));
}

function countedSources(
  name: string,
  classes: readonly NodeClass[],
  context: Context,
  tilt: PairTilt | undefined,
): Source[] {
  const { leastFaults: least, history, trial } = context;
  const sparse = classes[0].hotDimms === 0 && classes[0].meanFaults < FEW_FAULTS;
  const ranges = sparse
    ? [
        [least, least],
        [least + 1, least + 1],
        [least + 2, Infinity],
      ]
    : [[least, Infinity]];
  return ranges
    .map(([from, to]) => new CountedHistories(classes, from, to, sparse && from > 1 ? tilt : undefined))
    .filter((histories) => histories.probability > 0)
    .map((histories) => ({
      name: `${name}, ${histories.least}${histories.most === Infinity ? ' or more' : ''} fault${histories.most === 1 ? '' : 's'}`,
      weight: histories.probability,
      blockTrials: blockTrials(context.cost * workOf(histories.meanFaults, context)),
      maxTrialWeight: histories.tilt && MAX_TILT_WEIGHT,
      mostFaults: histories.most,
      run: (block, recorder) => {
        const random = block.random('faults');
        for (let index = 0; index < block.trials; index++)
          trial.play(history, index, histories.draw(history, random), block, recorder);
      },
    }));
}

/**
 * Plain sampling that jumps over the nodes with no fault. Nodes with one fault have a stream of their own, so they can
 * be jumped over too when no scheme could notice them, and the others stay the same.
 */
function skippingSource(name: string, classes: readonly NodeClass[], context: Context): Source {
  const { history, trial, leastFaults, hardware } = context;
  const single = new CountedHistories(classes, 1, 1);
  const several = new CountedHistories(classes, 2, Infinity);
  const severalChance = Math.min(1, several.probability);
  const singleChance =
    leastFaults > 1 || severalChance === 1 ? 0 : Math.min(1, single.probability / (1 - severalChance));
  const run = (block: Block, recorder: Recorder): void => {
    const [forSingle, forSeveral] = [block.random('one fault'), block.random('several faults')];
    let nextSingle = geometric(forSingle, singleChance);
    let nextSeveral = geometric(forSeveral, severalChance);
    for (
      let index = Math.min(nextSingle, nextSeveral);
      index < block.trials;
      index = Math.min(nextSingle, nextSeveral)
    ) {
      const weight = index === nextSeveral ? several.draw(history, forSeveral) : single.draw(history, forSingle);
      trial.play(history, index, weight, block, recorder);
      if (index === nextSeveral) nextSeveral += 1 + geometric(forSeveral, severalChance);
      if (index === nextSingle) nextSingle += 1 + geometric(forSingle, singleChance);
    }
  };
  return { name, weight: 1, blockTrials: blockTrials(workOf(hardware.meanFaults, context)), run };
}

function variedSource(name: string, classes: readonly NodeClass[], context: Context): Source {
  const { history, trial, hardware, leastFaults } = context;
  const variation = new SparseVariation(hardware);
  return classSource(
    name,
    classes,
    (faults) => 0.25 + context.cost * workOf(faults, context),
    (nodes, index, random, block, recorder) => {
      history.start(nodes, random);
      variation.fill(history, random);
      if (history.count >= leastFaults) trial.play(history, index, 1, block, recorder);
    },
  );
}

function toFailureSource(name: string, classes: readonly NodeClass[], context: Context): Source {
  const { hardware } = context;
  const lives = new ToFailure(context.history, context.trial, hardware.params.horizonYears);
  const multipliers = hardware.cv > 0 ? 4 * hardware.params.dimms * hardware.devicesPerDimm : 0;
  const work = (faults: number): number => multipliers + context.cost * workOf(faults + 8, context);
  // How long a trial runs depends on the schemes, so each has a stream of its own.
  return classSource(name, classes, work, (nodes, index, random, block, recorder) => {
    lives.play(nodes, index, random, block, recorder);
    random.rekey(index);
  });
}

function classSource(
  name: string,
  classes: readonly NodeClass[],
  work: (meanFaults: number) => number,
  play: (nodes: NodeClass, index: number, random: Random, block: Block, recorder: Recorder) => void,
): Source {
  const weight = sum(classes.map(({ probability }) => probability));
  const choice = new WeightedChoice(classes.map(({ probability }) => probability));
  const meanFaults = sum(classes.map((nodes) => nodes.probability * nodes.meanFaults)) / weight;
  const run = (block: Block, recorder: Recorder): void => {
    const random = block.random('faults');
    for (let index = 0; index < block.trials; index++)
      play(classes[choice.draw(random)], index, random, block, recorder);
  };
  return { name, weight, blockTrials: blockTrials(work(meanFaults)), run };
}

/** Each fault is also compared with those already in its DIMM. */
function workOf(faults: number, { hardware }: Context): number {
  return faults * (1 + faults / (8 * hardware.params.dimms));
}

function blockTrials(work: number): number {
  return pow(2, Math.min(40, Math.max(0, Math.round(Math.log2(BLOCK_FAULTS / work)))));
}

/** Whether an observable cannot leave 0 in a node with at most this many faults. */
function staysZero(protection: FieldProtection, observable: string, mostFaults: number): boolean {
  const { scheme } = protection;
  if (mostFaults === 0) return true;
  if (observable === 'sdc' || observable === 'anySdc')
    return protection.isNeverSilent || mostFaults < protection.faultsToExceed(protection.detects);
  if (observable === 'due' && scheme.code === 'none' && protection.detects === 0) return true;
  const neverFails = mostFaults < protection.faultsToExceed(protection.corrects);
  if (isFailure(observable)) return neverFails;
  if (observable === 'replacements')
    return scheme.replacement === 'never' || (scheme.replacement === 'afterUe' && neverFails);
  if (observable === 'hidden') return !scheme.onDieEcc;
  if (observable === 'lockedKiB' || observable === 'mostWays') return !usesCache(scheme.repair);
  return (observable === 'covered' || observable === 'repairedFaults') && !repairsAnything(scheme.repair);
}
