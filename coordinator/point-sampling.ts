import type { Campaign } from '../shared/campaign/campaign.js';
import { sum } from '../shared/numerics/arrays.js';
import { Layout } from '../shared/stats/layout.js';
import { Sample } from '../shared/stats/sample.js';
import { Tally, type TallyData } from '../shared/stats/tally.js';
import type { PointPlan, SamplingPlan } from '../shared/task.js';
import { firstMetricAllocation } from './allocation-format-1.js';
import { cutRound, minimaxAllocation, segmentEnd, type Allocation } from './allocation.js';
import type { Range } from './ranges.js';
import { Segment, type StoredSegment } from './segment.js';
import { judge, trialLimit, type Judgement } from './stopping.js';

/** How far past the last checkpoint a single stratum is planned, so that many workers have work from the start. */
const LOOKAHEAD_BLOCKS = 64;

/** The rounds of one point. A round ends in a checkpoint, where the point stops or plans one more. */
export class PointSampling {
  readonly layout: Layout;
  /** At the last checkpoint. */
  judgement: Judgement;
  /** The checkpoints passed. */
  looks = 0;
  private readonly allocation: Allocation;
  private readonly totals: Tally[];
  private readonly plannedBlocks: number[];
  private plannedTrials = 0;
  private closedBlocks = 0;
  private rounds: Segment[][] = [];

  constructor(
    private readonly plan: PointPlan,
    private readonly sampling: SamplingPlan,
    private readonly campaign: Campaign,
    private stored: readonly StoredSegment[],
    /** A question has a rule of its own for when its points end. */
    private readonly stoppingRule = judge,
  ) {
    this.layout = new Layout(sampling);
    this.totals = sampling.strata.map(() => new Tally(this.layout.size));
    this.plannedBlocks = sampling.strata.map(() => 0);
    const { stop } = campaign;
    this.allocation = sampling.allocation === 'minimax' ? minimaxAllocation(plan, stop) : firstMetricAllocation(plan);
    this.judgement =
      'trials' in stop
        ? { finished: false, expectedTrials: stop.trials }
        : { finished: false, targetMet: false, expectedTrials: NaN };
    const oneEach = sampling.strata.map(() => 1);
    this.openRound(oneEach);
    this.openRound(oneEach);
    this.lookAhead();
    this.passCheckpoints();
  }

  get trials(): number {
    return sum([...this.totals, ...this.rounds.flat().map((segment) => segment.tally)].map((tally) => tally.trials));
  }

  /** The earliest round with trials to hand out. It is speculative when the point may stop before it. */
  openWork(): { segments: Segment[]; speculative: boolean } | undefined {
    const index = this.rounds.findIndex((round) => round.some((segment) => segment.freeTrials > 0));
    if (index < 0) return undefined;
    const segments = this.rounds[index].filter((segment) => segment.freeTrials > 0);
    return { segments, speculative: index > 0 && !('trials' in this.campaign.stop) };
  }

  segmentHolding(stratum: number, range: Range): Segment | undefined {
    for (const round of this.rounds) for (const segment of round) if (segment.holds(stratum, range)) return segment;
    return undefined;
  }

  commit(segment: Segment, range: Range, tally: TallyData): boolean {
    const counted = segment.commit(range, tally);
    this.passCheckpoints();
    return counted;
  }

  /** Everything that counts so far. An unfinished point includes its open rounds, unless only planned looks are allowed. */
  sample(): Sample {
    if (this.rounds.length === 0 || 'until' in this.campaign.stop) return new Sample(this.layout, this.totals);
    const tallies = this.totals.map((total) => new Tally(this.layout.size).add(total));
    for (const segment of this.rounds.flat()) tallies[segment.stratum].add(segment.tally);
    return new Sample(this.layout, tallies);
  }

  private passCheckpoints(): void {
    while (this.rounds.at(0)?.every((segment) => segment.complete)) {
      for (const { stratum, tally } of this.rounds.shift() ?? []) {
        this.totals[stratum].add(tally);
        this.closedBlocks += tally.trials / this.sampling.strata[stratum].blockTrials;
      }
      const sample = new Sample(this.layout, this.totals);
      this.judgement = this.stoppingRule(sample, this.plan, this.campaign, ++this.looks);
      if (this.judgement.finished) {
        this.rounds = [];
        this.stored = [];
      } else if (this.totals.length === 1) this.lookAhead();
      // The next round is already open, so this one is decided a checkpoint behind and no worker waits for it.
      else this.openRound(this.allocation.nextRound(this.plannedBlocks, sample));
    }
  }

  private lookAhead(): void {
    if (this.totals.length > 1) return;
    const horizon = 'trials' in this.campaign.stop ? Infinity : 2 * this.closedBlocks + LOOKAHEAD_BLOCKS;
    while (this.plannedBlocks[0] < horizon && this.plannedTrials < trialLimit(this.campaign.stop)) {
      this.openRound([segmentEnd(this.plannedBlocks[0]) - this.plannedBlocks[0]]);
    }
  }

  private openRound(blocks: readonly number[]): void {
    const { strata } = this.sampling;
    const room = trialLimit(this.campaign.stop) - this.plannedTrials;
    if (room <= 0) return;
    const whole = blocks.map((count, stratum) => count * strata[stratum].blockTrials);
    const sizes = sum(whole) > room ? cutRound(whole, room) : whole;
    this.rounds.push(
      sizes.flatMap((size, stratum) => this.rangesOf(stratum, size).map((range) => this.openSegment(stratum, range))),
    );
    blocks.forEach((count, stratum) => (this.plannedBlocks[stratum] += count));
    this.plannedTrials += sum(sizes);
  }

  /** Cuts a stratum's next `size` trials into segments. */
  private rangesOf(stratum: number, size: number): Range[] {
    const { blockTrials } = this.sampling.strata[stratum];
    const start = this.plannedBlocks[stratum] * blockTrials;
    const lastWhole = start + size - (size % blockTrials);
    const ranges: Range[] = [];
    for (let first = start; first < lastWhole; first = ranges[ranges.length - 1][1])
      ranges.push([first, Math.min(lastWhole, this.allocation.segmentEnd(first / blockTrials) * blockTrials)]);
    // A block cut short is a segment of its own, so that a top-up can leave it out and run it whole.
    return lastWhole < start + size ? [...ranges, [lastWhole, start + size]] : ranges;
  }

  /** Starts from the fullest stored segment that lies inside this one, which may come from a run with another stop. */
  private openSegment(stratum: number, [first, end]: Range): Segment {
    const { blockTrials } = this.sampling.strata[stratum];
    const [fullest] = this.stored
      .filter((stored) => stored.stratum === stratum && stored.first === first)
      .filter((stored) => stored.done.every(([, to]) => to === end || (to < end && to % blockTrials === 0)))
      .sort((a, b) => b.tally.trials - a.tally.trials);
    return new Segment(stratum, first, end, this.layout.size, fullest);
  }
}
