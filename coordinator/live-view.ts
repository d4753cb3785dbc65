/** What is shown of a run while it goes on. Nothing here bears on a result. */
import { sum } from '../shared/numerics/arrays.js';
import type { Estimate } from '../shared/result.js';
import type { RunningEstimate } from '../shared/running-estimate.js';
import type { CampaignRun } from './campaign-run.js';
import { contendersOf, estimateOf, significanceOf } from './contenders.js';
import type { PointRun } from './point-run.js';
import { startStopwatch } from './stopwatch.js';

/** Past this many, the first metric alone is given, and then only for the points around those under way. */
const MOST_ESTIMATES = 1000;
/** Estimates are kept for this many times what they took, so that showing them costs the planner 1% at most. */
const REST_FACTOR = 100;
/** A first reading also pays for compiling the code, and must not freeze the display. */
const UNCHARGED_MILLISECONDS = 5;

export interface LiveReading {
  /** A forecast, from 0 to 1. */
  shareDone: number;
  /** Set under `choose`, `solve` and `uncertain`: forecasts then cover only the steps that have been planned so far. */
  searching: boolean;
  /** By point; within one, the stop's metric comes first. */
  estimates: RunningEstimate[];
}

export class LiveView {
  private readonly measured = new WeakMap<
    PointRun,
    { trials: number; metrics: Map<string, (Estimate | undefined)[]> }
  >();
  private latest: RunningEstimate[] = [];
  private staleAt = 0;

  constructor(private readonly run: CampaignRun) {}

  read(): LiveReading {
    const started = performance.now();
    if (started >= this.staleAt || this.latest.length === 0) {
      const cost = startStopwatch();
      this.latest = this.estimates();
      this.staleAt = started + REST_FACTOR * (cost() - UNCHARGED_MILLISECONDS);
    }
    return { ...this.forecast(), estimates: this.latest };
  }

  forecast(): Omit<LiveReading, 'estimates'> {
    const shares = this.run.everyRun().map(({ finished, sampling }) => {
      const share = sampling ? sampling.trials / sampling.judgement.expectedTrials : 0;
      return finished ? 1 : Math.min(1, share || 0);
    });
    return { shareDone: sum(shares) / Math.max(1, shares.length), searching: Boolean(this.run.job.questions) };
  }

  private estimates(): RunningEstimate[] {
    const { run } = this;
    const { stop, schemes, metrics: declared } = run.job.campaign;
    const all = [...new Set([...('metric' in stop ? [stop.metric] : []), ...declared])];
    const points = run.sweepPoints();
    const metrics = points.length * schemes.length * all.length > MOST_ESTIMATES ? all.slice(0, 1) : all;
    const count = Math.ceil(MOST_ESTIMATES / schemes.length);
    const underWay = points.findIndex(({ finished }) => !finished);
    const first = Math.max(0, Math.min(underWay - (count >> 1), points.length - count));
    return points.slice(first, first + count).flatMap(({ point, finished }, offset) => {
      const sources = run.latestSourcesAt(first + offset);
      const { sweep } = run.job.points[point];
      return metrics.flatMap((metric) =>
        schemes.flatMap(({ name: scheme }) => {
          const source = sources.get(scheme);
          const estimate = source && this.measure(source.run, metric)[source.scheme];
          if (!estimate) return [];
          const { unit, value, low, high } = estimate;
          return [{ point, sweep, finished, scheme, metric, unit, value, low, high }];
        }),
      );
    });
  }

  /** With the result's own intervals. A point that has not moved is not measured again. */
  private measure(point: PointRun, metric: string): (Estimate | undefined)[] {
    const { campaign, plan, sampling, spent } = point;
    if (!plan || plan.refusal !== undefined) return [];
    let known = this.measured.get(point);
    if (known?.trials !== spent.trials)
      this.measured.set(point, (known = { trials: spent.trials, metrics: new Map() }));
    const alpha = (1 - campaign.confidence) * (significanceOf(campaign, sampling?.looks ?? 0).lookShare ?? 1);
    const { unit } = this.run.job.metrics[metric];
    const estimates =
      known.metrics.get(metric) ??
      contendersOf(campaign, plan, sampling?.sample(), metric).map((each) => each && estimateOf(each, alpha, unit));
    known.metrics.set(metric, estimates);
    return estimates;
  }
}
