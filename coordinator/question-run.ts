/** Runs the probes that one sweep point's questions ask for. */
import {
  together,
  type Budget,
  type Findings,
  type Measurement,
  type Probe,
  type Question,
  type Search,
} from '../questions/probe.js';
import { questionsAt } from '../questions/questions.js';
import type { Campaign, Job, PointSpec } from '../shared/campaign/campaign.js';
import { hashOf } from '../shared/json.js';
import type { Contender } from '../shared/stats/contrast.js';
import { blocksOf } from './allocation.js';
import { contendersOf } from './contenders.js';
import type { PointRun, StoppingRule } from './point-run.js';

/** With fewer, a variance is too uncertain for the strict tests of a search. */
const LEAST_TRIALS = 32;

/** Gives the run of a spec: a new one, or the one that another sweep point has asked for already. */
export type OpenPoint = (spec: PointSpec, campaign: Campaign, rule?: StoppingRule) => PointRun;

export class QuestionRun {
  /** Every probe so far. */
  readonly runs = new Map<Probe, PointRun>();
  finished = false;
  private readonly questions: readonly Question[];
  private readonly search: Search<unknown>;
  private batch: (readonly [Probe, PointRun])[] = [];
  /** The probes of the batch before this one are known to have ended. */
  private awaited = 0;

  constructor(
    private readonly job: Job,
    index: number,
    private readonly open: OpenPoint,
  ) {
    this.questions = questionsAt(job, index);
    this.search = together(this.questions.map((question) => question.search()));
  }

  /** Goes on for as long as the probes have ended, and gives one that has not. */
  advance(): PointRun | undefined {
    while (!this.finished) {
      while (this.batch.at(this.awaited)?.[1].finished) this.awaited++;
      if (this.awaited < this.batch.length) return this.batch[this.awaited][1];
      const step = this.search.next(this.batch.map(([probe, run]) => measurementOf(probe, run)));
      this.finished = step.done === true;
      this.batch = (step.done ? [] : step.value).map((probe) => [probe, this.start(probe)]);
      this.awaited = 0;
    }
    return undefined;
  }

  findings(): Findings[] {
    return this.questions.map((question) => question.findings());
  }

  private start(probe: Probe): PointRun {
    const { params, schemes, replicate, effort } = probe;
    const { campaign, modelVersion, plugins } = this.job;
    const { model, seed, estimator, metrics, name, confidence } = campaign;
    const identity = { model, modelVersion, seed, estimator, metrics, params, schemes, replicate };
    const budget = 'blocks' in effort ? effort : undefined;
    // The campaign's own stop is no part of the key, so that a top-up finds the trials that are stored.
    const spec = { key: hashOf([identity, plugins.map(({ sha256 }) => sha256), budget]), ...identity };
    const stop = 'blocks' in effort ? { metric: effort.metric, relativeError: 0, maxTrials: effort.trials } : effort;
    const own = { name, model, seed, params, schemes, metrics, sweep: {}, stop, estimator, confidence };
    const run = this.open(spec, own, budget && ruleOf(budget));
    this.runs.set(probe, run);
    return run;
  }
}

function ruleOf({ trials, blocks }: Budget): StoppingRule {
  return (sample) => {
    const done = sample.totalTrials;
    const share = blocksOf(sample.trials, sample.layout.plan.strata) / blocks;
    const finished = done >= trials || (share >= 1 && done >= LEAST_TRIALS);
    return {
      finished,
      targetMet: finished,
      expectedTrials: Math.min(trials, Math.max(LEAST_TRIALS, done, done / share)),
    };
  };
}

function measurementOf(probe: Probe, { plan, sampling, campaign }: PointRun): Measurement {
  const sample = sampling?.sample();
  const contenders = new Map<string, (Contender | undefined)[]>();
  return {
    probe,
    refusal: plan?.refusal,
    trials: sampling?.trials ?? 0,
    blocks: blocksOf(sample?.trials ?? [], plan?.sampling?.strata ?? []),
    assumptions: plan?.assumptions ?? [],
    storageOverhead: (scheme) => plan?.storageOverhead.at(scheme) ?? null,
    contender(scheme, metric) {
      const all = contenders.get(metric) ?? contendersOf(campaign, plan, sample, metric);
      contenders.set(metric, all);
      return all[scheme];
    },
  };
}
