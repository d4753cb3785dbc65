import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { PointSpec } from '../shared/campaign/campaign.js';
import { RunError } from '../shared/errors.js';
import type { Block, Experiment, Sampler, Stratum } from '../shared/model.js';
import { once } from '../shared/once.js';
import { childKey, rootKey } from '../shared/random/keys.js';
import { Random } from '../shared/random/random.js';
import { BlockRecorder } from '../shared/stats/block-recorder.js';
import { Layout } from '../shared/stats/layout.js';
import { Tally } from '../shared/stats/tally.js';
import type { SamplingPlan } from '../shared/task.js';
import { mathFingerprint } from './math-fingerprint.js';

const MOST_CANARY_TRIALS = 4096;
const fingerprint = once(mathFingerprint);

/** A point whose model is ready to run blocks on this thread. */
export class PreparedPoint {
  readonly layout: Layout | undefined;
  private readonly sampler: Sampler | undefined;
  private readonly recorder: BlockRecorder | undefined;

  constructor(
    readonly spec: PointSpec,
    readonly experiment: Experiment,
    /** Whether the model has drawn from `Point.random` so far. */
    readonly hasDrawn = (): boolean => false,
  ) {
    this.sampler = spec.estimator === 'exact' ? undefined : experiment.sampler;
    this.layout = this.sampler && new Layout(describeSampling(spec, this.sampler));
    this.recorder = this.layout && new BlockRecorder(this.layout);
  }

  async runTrials(stratum: number, first: number, end: number): Promise<Tally> {
    const { sampler, layout, recorder } = this;
    const blockTrials = sampler?.strata[stratum]?.blockTrials;
    if (!sampler || !layout || !recorder || !blockTrials || first % blockTrials !== 0) {
      throw new RunError(`trial ${first} of stratum ${stratum} starts no block of this campaign`);
    }
    const tally = new Tally(layout.size);
    const blockAt = this.blocksOf(sampler, stratum);
    for (let start = first; start < end; start += blockTrials) {
      const block = blockAt(start, Math.min(blockTrials, end - start));
      recorder.startBlock(start);
      await sampler.runBlock(block, recorder);
      tally.add(recorder.finishBlock(block.trials));
    }
    return tally;
  }

  /** The sweep point is not in a block's key: all points draw the same random numbers. */
  blocksOf(sampler: Sampler, stratum: number): (firstTrial: number, trials: number) => Block {
    const { name, blockTrials } = sampler.strata[stratum];
    const stratumKey = childKey(rootKey(this.spec.seed), name);
    return (firstTrial, trials) => {
      const blockKey = childKey(stratumKey, firstTrial / blockTrials);
      return { stratum, firstTrial, trials, random: (purpose) => new Random(childKey(blockKey, purpose)) };
    };
  }

  /** Differs when this machine's arithmetic, or its model, would give other numbers. */
  async canary(): Promise<string> {
    const hash = createHash('sha256').update(fingerprint());
    const strata = this.layout?.plan.strata ?? [];
    // What an event is worth changes no trial, so a model may learn to state it and still add to its stored runs.
    hash.update(JSON.stringify(strata.map(({ eventWorth, rareClasses, countSkewness, ...drawn }) => drawn)));
    if (this.canaryTrials > 0) hash.update(await this.firstTrials(this.canaryTrials));
    return hash.digest('hex');
  }

  /** Whether the first trials give the same again after `canary`. If that ran none, one is run twice, however long it is. */
  async isRepeatable(canary: string): Promise<boolean> {
    if (this.canaryTrials > 0) return (await this.canary()) === canary;
    return isDeepStrictEqual(await this.firstTrials(1), await this.firstTrials(1));
  }

  /** An eighth of the last block, so a model whose one trial takes minutes is spared. */
  private get canaryTrials(): number {
    return Math.min(MOST_CANARY_TRIALS, Math.floor((this.layout?.plan.strata.at(-1)?.blockTrials ?? 0) / 8));
  }

  private async firstTrials(trials: number): Promise<Float64Array> {
    const strata = this.layout?.plan.strata ?? [];
    return (await this.runTrials(strata.length - 1, 0, trials)).rounded();
  }
}

function describeSampling(spec: PointSpec, sampler: Sampler): SamplingPlan {
  const { observables, estimands } = sampler;
  return {
    statisticsVersion: 2,
    schemes: spec.schemes.length,
    strata: sampler.strata.map((stratum) => {
      const { name, weight, blockTrials, maxTrialWeight, rareClasses, countSkewness } = stratum;
      if (!(weight >= 0 && weight < Infinity && Number.isSafeInteger(blockTrials) && blockTrials >= 1)) {
        throw new Error(`stratum "${name}" has weight ${weight} and blocks of ${blockTrials} trials`);
      }
      const certain = spec.schemes.map((_, scheme) => observables.filter((name) => stratum.isCertain?.(scheme, name)));
      const eventWorth = stratum.eventWorth && spec.schemes.map((_, scheme) => worthsOf(stratum, scheme, observables));
      return { name, weight, blockTrials, maxTrialWeight, certain, eventWorth, rareClasses, countSkewness };
    }),
    neglectedWeight: sampler.neglectedWeight ?? 0,
    observables,
    estimands: Object.fromEntries(
      spec.metrics.filter((metric) => metric in estimands).map((metric) => [metric, estimands[metric]]),
    ),
    series: sampler.series ?? [],
    paired: sampler.paired ?? true,
    failure: sampler.failure,
    allocation: 'minimax',
    conditionedOn: sampler.conditionedOn,
  };
}

function worthsOf(stratum: Stratum, scheme: number, observables: readonly string[]): Record<string, number> {
  const worths: Record<string, number> = {};
  for (const observable of observables) {
    const worth = stratum.eventWorth?.(scheme, observable);
    if (worth === undefined) continue;
    if (!(worth >= 0 && worth < Infinity))
      throw new Error(`stratum "${stratum.name}" says that an event adds ${worth} to ${observable}`);
    worths[observable] = worth;
  }
  return worths;
}
