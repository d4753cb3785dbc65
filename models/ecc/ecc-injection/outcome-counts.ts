import { seriesHandles } from '../../../shared/declare.js';
import type { Recorder } from '../../../shared/model.js';
import type { Outcome } from '../../parts/codes/decoder.js';
import { METRIC_NAMES, OUTCOME_NAMES, OUTCOMES_OF, SERIES } from './metrics.js';

const BRANCHES = OUTCOME_NAMES.length;
const series = seriesHandles(SERIES);

interface Combination {
  readonly outcomes: Uint8Array;
  readonly firstTrial: number;
  trials: number;
}

/** Counts trials by their outcomes under all schemes, in a tree with a level for each scheme: few combinations occur. */
export class OutcomeCounts {
  /** A link leads to the next level or, at the last, is 1 + a position in `combinations`. 0 is no link yet. */
  private readonly links: number[] = new Array<number>(BRANCHES).fill(0);
  private readonly combinations: Combination[] = [];

  add(outcomes: Uint8Array, trial: number): void {
    const { links } = this;
    const last = outcomes.length - 1;
    let node = 0;
    for (let scheme = 0; scheme < last; scheme++) node = links[node + outcomes[scheme]] ||= this.addNode();
    const leaf = (links[node + outcomes[last]] ||= this.addCombination(outcomes, trial));
    this.combinations[leaf - 1].trials++;
  }

  /** `values` says what one trial counts for, by scheme. */
  record(recorder: Recorder, values: readonly number[]): void {
    for (const { outcomes, firstTrial, trials } of this.combinations) {
      recordOutcomes(recorder, outcomes, values);
      recorder.endTrials(firstTrial, trials);
    }
  }

  private addNode(): number {
    return this.links.push(...new Array<number>(BRANCHES).fill(0)) - BRANCHES;
  }

  private addCombination(outcomes: Uint8Array, firstTrial: number): number {
    return this.combinations.push({ outcomes: outcomes.slice(), firstTrial, trials: 0 });
  }
}

function recordOutcomes(recorder: Recorder, outcomes: Uint8Array, values: readonly number[]): void {
  outcomes.forEach((outcome, scheme) => {
    if (values[scheme] === 0) return;
    recorder.addToSeries(scheme, series.outcomes, outcome, values[scheme]);
    METRIC_NAMES.forEach((metric, observable) => {
      if (OUTCOMES_OF[metric].includes(outcome as Outcome)) recorder.set(scheme, observable, values[scheme]);
    });
  });
}
