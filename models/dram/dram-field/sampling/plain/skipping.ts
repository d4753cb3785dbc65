import type { Block, Recorder } from '../../../../../shared/model.js';
import { leastCommonMultiple } from '../../../../../shared/numerics/discrete.js';
import type { Random } from '../../../../../shared/random/random.js';
import { quickExponential } from '../../../../../shared/random/ziggurat.js';
import { CountedHistories } from '../../../../parts/dram/arrivals/counted.js';
import type { NodeTrial } from '../../node-trial.js';
import { TIME_STEPS } from '../../series.js';
import type { Context } from '../source.js';
import { KnownOutcomes } from './known-outcomes.js';
import { HARMLESS, OutcomeKeys, UNKNOWN } from './outcome-keys.js';
import { Outline } from './outline.js';

/** Below this hazard, the gaps between nodes need the finer draw. */
const LEAST_QUICK_HAZARD = 1e-3;
/** With more, some two nearly always meet. */
const FEW_FAULTS = 6;

interface Run {
  readonly block: Block;
  readonly recorder: Recorder;
  /** Rekeyed for each history that is filled in. */
  readonly details: Random;
}

/**
 * Jumps over the nodes with no fault, outlines the others, and draws in full only those whose outline does not settle them.
 * Nodes with one fault have a stream of their own, and so has the rest of each history, so what the schemes let it skip
 * changes no other draw.
 */
export class SkippingSampler {
  private readonly single: CountedHistories;
  private readonly several: CountedHistories;
  /** Per node; that of one fault holds among the nodes that have no more. */
  private readonly singleHazard: number;
  private readonly severalHazard: number;
  /** A word that holds those of all schemes; undefined when faults in different words may fail together. */
  private readonly span: number | undefined;
  private readonly longestScrub: number;
  /** Faults whose steps differ by more have a scrub of every scheme between them. */
  private readonly scrubSteps: number;
  private readonly outline: Outline;
  private readonly keys: OutcomeKeys;
  private readonly known: KnownOutcomes;
  /** The trials of this block that have several faults. */
  private readonly taken: number[] = [];
  private takenCount = 0;

  /** A node with fewer than `leastFaults` records nothing. */
  constructor(
    private readonly context: Context,
    private readonly trial: NodeTrial,
    private readonly leastFaults: number,
  ) {
    const { hardware, history, protections } = context;
    this.single = new CountedHistories(hardware.classes, 1, 1);
    this.several = new CountedHistories(hardware.classes, 2, Infinity);
    const several = Math.min(1, this.several.probability);
    const single = leastFaults > 1 || several === 1 ? 0 : Math.min(1, this.single.probability / (1 - several));
    this.singleHazard = -Math.log1p(-single);
    this.severalHazard = -Math.log1p(-several);
    this.outline = new Outline(history, protections.map(({ bounds }) => bounds.lockstep).reduce(leastCommonMultiple));
    const needOneWord = protections.every(({ bounds }) => bounds.meeting === 'word');
    this.span = needOneWord ? protections.map(({ bounds }) => bounds.span).reduce(leastCommonMultiple) : undefined;
    this.longestScrub = Math.max(...protections.map(({ scrubHours }) => scrubHours));
    this.scrubSteps = needOneWord
      ? Math.min(TIME_STEPS, 1 + Math.ceil((TIME_STEPS * this.longestScrub) / hardware.hours))
      : TIME_STEPS;
    this.keys = new OutcomeKeys(context);
    this.known = new KnownOutcomes(this.keys.areWhole);
  }

  runBlock(block: Block, recorder: Recorder): void {
    const run = { block, recorder, details: block.random('details') };
    this.runSeveral(run);
    if (this.singleHazard > 0) this.runSingles(run);
    this.known.flush(recorder);
  }

  private runSeveral(run: Run): void {
    const { outline, keys, known, several, severalHazard, scrubSteps, taken } = this;
    const random = run.block.random('several faults');
    const { trials } = run.block;
    this.takenCount = 0;
    for (let index = gap(random, severalHazard); index < trials; index += 1 + gap(random, severalHazard)) {
      taken[this.takenCount++] = index;
      const { nodes, count } = several.drawCount(random);
      const mayMeet =
        outline.draw(nodes, count, random) && keys.doMeetingsMatter && !outline.isTransientBefore(scrubSteps);
      if (count < this.leastFaults && !run.block.replay) continue;
      if (mayMeet) this.fillIn(index, run.details);
      const key = mayMeet && this.haveTwoMet() ? keys.ofMeeting(this.context.history) : keys.ofOutline(outline);
      if (run.block.replay || (key !== HARMLESS && !known.join(key, 1))) this.settle(key, index, run, mayMeet);
    }
  }

  /** Whether two faults of the history may share a word while both are live, under any scheme. */
  private haveTwoMet(): boolean {
    const { span, longestScrub } = this;
    const { faults, count } = this.context.history;
    if (span === undefined || count > FEW_FAULTS) return true;
    for (let later = 1; later < count; later++) {
      for (let earlier = 0; earlier < later; earlier++) {
        const isLive = faults[earlier].permanent || faults[later].time - faults[earlier].time <= longestScrub;
        if (isLive && faults[earlier].meets(faults[later], span)) return true;
      }
    }
    return false;
  }

  /** They lie among the nodes that `runSeveral` left. An arrival whose outcome is waiting already is only counted. */
  private runSingles(run: Run): void {
    const { outline, keys, known, singleHazard, taken, takenCount } = this;
    const { arrivalChoice, arrivalCount } = outline;
    const random = run.block.random('one fault');
    const left = run.block.trials - takenCount;
    const repeats = new Int32Array(arrivalCount).fill(-1);
    let passed = 0;
    for (let place = gap(random, singleHazard); place < left; place += 1 + gap(random, singleHazard)) {
      const arrival = arrivalChoice.draw(random);
      if (repeats[arrival] >= 0) {
        repeats[arrival]++;
        continue;
      }
      while (passed < takenCount && taken[passed] <= place + passed) passed++;
      outline.setOne(arrival);
      const key = keys.ofOutline(outline);
      if (!known.join(key, 1)) this.settle(key, place + passed, run, false);
      if (!run.block.replay && (key === HARMLESS || (key !== UNKNOWN && keys.areWhole))) repeats[arrival] = 0;
    }
    repeats.forEach((count, arrival) => {
      outline.setOne(arrival);
      if (count > 0) known.join(keys.ofOutline(outline), count);
    });
  }

  private settle(key: number, index: number, { block, recorder, details }: Run, isFilledIn: boolean): void {
    const { known, trial } = this;
    if (block.replay ? index !== block.replay.trial : key === HARMLESS) return;
    const isPlayed = block.replay !== undefined || key === UNKNOWN;
    let outcome = isPlayed ? undefined : known.find(key);
    if (!outcome) {
      if (!isFilledIn) this.fillIn(index, details);
      trial.play(this.context.history, index, block);
      if (!isPlayed) trial.record((outcome = known.add(key)));
    }
    if (outcome) known.record(key, outcome, index, recorder);
    else if (trial.record(recorder)) recorder.endTrial(index);
  }

  private fillIn(index: number, details: Random): void {
    const { outline } = this;
    details.rekey(index);
    if (outline.count === 1) outline.locateOne(this.single.drawCount(details).nodes, details);
    outline.fillIn(details);
  }
}

/** The nodes before the next of a sort. */
function gap(random: Random, hazard: number): number {
  return Math.floor((hazard < LEAST_QUICK_HAZARD ? random.exponential() : quickExponential(random)) / hazard);
}
