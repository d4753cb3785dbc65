/** Draws one chip's defects: how many there are, and which target (a component, a fault type) each one hits. */
import { InputError } from '../../../shared/errors.js';
import { binomial, WeightedChoice } from '../../../shared/random/distributions.js';
import type { Random } from '../../../shared/random/random.js';
import type { CountLaw } from './count-law.js';

const MOST_HITS = 2 ** 24;

/** Targets whose defects cluster together: they share one count, split by `weights`. Clusters are independent. */
export interface Cluster {
  readonly law: CountLaw;
  readonly weights: readonly number[];
}

/** Targets are numbered from 0, straight through the clusters. */
export class DefectSampler {
  /** The target of each defect of the last `drawHits`. Read it afresh after each: it is replaced when it must grow. */
  hits = new Int32Array(64);
  private readonly choices: readonly WeightedChoice[];
  /** Per cluster: each target's weight over that of itself and all later targets. */
  private readonly shares: readonly Float64Array[];

  constructor(private readonly clusters: readonly Cluster[]) {
    this.choices = clusters.map(({ weights }) => new WeightedChoice(weights));
    this.shares = clusters.map(({ weights }) => {
      const shares = new Float64Array(weights.length);
      for (let target = weights.length - 1, rest = 0; target >= 0; target--) {
        rest += weights[target];
        shares[target] = rest > 0 ? weights[target] / rest : 0;
      }
      return shares;
    });
  }

  /** Fills `hits`, cluster by cluster, and returns the number of defects. The cost follows that number. */
  drawHits(random: Random): number {
    let total = 0;
    for (let cluster = 0, first = 0; cluster < this.clusters.length; cluster++) {
      const { law, weights } = this.clusters[cluster];
      const end = total + law.draw(random);
      if (end > this.hits.length) this.grow(end);
      for (; total < end; total++) this.hits[total] = first + this.choices[cluster].draw(random);
      first += weights.length;
    }
    return total;
  }

  /** Fills `counts` with the defects on each target and returns their sum. The cost follows the number of targets. */
  drawCounts(random: Random, counts: Float64Array): number {
    let total = 0;
    for (let cluster = 0, target = 0; cluster < this.clusters.length; cluster++) {
      let left = this.clusters[cluster].law.draw(random);
      total += left;
      for (const share of this.shares[cluster]) {
        const count = share === 1 || left === 0 ? left : binomial(random, left, share);
        counts[target++] = count;
        left -= count;
      }
    }
    return total;
  }

  /** The target, numbered within `cluster`, of one more defect: for adding defects until a chip dies. */
  drawTarget(random: Random, cluster = 0): number {
    return this.choices[cluster].draw(random);
  }

  private grow(needed: number): void {
    if (needed > MOST_HITS)
      throw new InputError(`one chip drew ${needed} defects, above ${MOST_HITS}; lower the mean or raise alpha`);
    const larger = new Int32Array(Math.min(MOST_HITS, 2 * needed));
    larger.set(this.hits);
    this.hits = larger;
  }
}
