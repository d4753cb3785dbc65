/** Carrasco and Suñé's 2009 method: each node of the ROBDD gets its chance of being 1 given 0, 1, 2, ... faults. */
import { countCutoff, yieldOf } from '../../../parts/defects/survival.js';
import { BudgetReached, StepBudget } from '../diagram/budget.js';
import { buildDiagram, type Diagram } from '../diagram/diagram.js';
import { BinomialMix } from './binomial-mix.js';
import { STEPS_PER_NODE, type Problem, type Solver } from './solver.js';

const MOST_FAULTS = 65_536;
const MOST_VECTOR_BYTES = 512 << 20;

export const WINDOWED = robddSolver(true);
export const UNWINDOWED = robddSolver(false);

function robddSolver(windowed: boolean): Solver {
  return {
    source: windowed ? 'ROBDD with windowed sums' : 'ROBDD with full sums',
    kind: 'exact',
    build(problem) {
      const { tree, faults, tolerance, maxNodes } = problem;
      const windowError = windowed ? tolerance / 2 : 0;
      const mostFaults = countCutoff(faults, tolerance - windowError, MOST_FAULTS + 1);
      if (mostFaults > MOST_FAULTS) throw new BudgetReached(`would have to follow more than ${MOST_FAULTS} faults`);
      const diagram = buildDiagram(tree, maxNodes);
      // The last level has only constants below it, so a path crosses at most one level fewer with real sums.
      const allowance = windowError / Math.max(1, tree.order.length - 1);
      return (aged) => {
        const lossGivenFaults = new Pass(problem, diagram, mostFaults + 1, allowance).run(aged);
        const { value, tail } = yieldOf(faults, lossGivenFaults);
        // Any value in [0, 1] for the tail keeps the bound; the last one known keeps a tiny loss tiny.
        const loss = value + tail * lossGivenFaults[mostFaults];
        const nodes = diagram.level.length;
        return { loss, error: tail + windowError, nodes, mostFaults, lossGivenFaults, errorGivenFaults: windowError };
      };
    },
  };
}

/** A node's vector counts only the faults on its own level and below. */
class Pass {
  /** The share of the faults that falls on each level or below. */
  private readonly below: Float64Array;
  private readonly slots: Int32Array;
  private readonly vectors: Float64Array;
  private readonly mixer: BinomialMix;
  private readonly steps: StepBudget;
  private readonly ones: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly diagram: Diagram,
    private readonly length: number,
    private readonly allowance: number,
  ) {
    const { shares, maxNodes } = problem;
    this.steps = new StepBudget(STEPS_PER_NODE * maxNodes);
    this.steps.spend(3 * diagram.level.length * length);
    this.below = new Float64Array(shares.length + 1);
    for (let level = shares.length - 1; level >= 0; level--) this.below[level] = this.below[level + 1] + shares[level];
    const { slots, count } = assignSlots(diagram);
    if (8 * count * length > MOST_VECTOR_BYTES)
      throw new BudgetReached(`would need more than ${MOST_VECTOR_BYTES >> 20} MiB for its vectors`);
    this.slots = slots;
    this.vectors = new Float64Array(count * length);
    this.mixer = new BinomialMix(length);
    this.ones = new Float64Array(length).fill(1);
  }

  run(aged?: Float64Array): Float64Array {
    const { length, ones, diagram, allowance } = this;
    const [missed, worn, hit, hitGivenSkipped] = [0, 1, 2, 3].map(() => new Float64Array(length));
    for (let node = 2; node < diagram.level.length; node++) {
      const level = diagram.level[node];
      const high = diagram.high[node];
      const own = this.problem.shares[level];
      const wornOut = aged?.[level] ?? 0;
      // No fault on this component: it is down only if it has worn out.
      this.descend(diagram.low[node], level + 1, ones, allowance / 2, missed);
      if (wornOut > 0) this.descend(high, level + 1, ones, allowance / 2, worn);
      // Of the faults above the high child, at least one must be on this component.
      const share = own > 0 ? own / this.below[level] : 0;
      const ownOfSkipped = own > 0 ? own / Math.max(own, this.below[level] - this.below[diagram.level[high]]) : 0;
      fillAnyOf(high < 2 ? share : ownOfSkipped, hitGivenSkipped);
      if (high < 2) for (let faults = 0; faults < length; faults++) hit[faults] = high * hitGivenSkipped[faults];
      else this.descend(high, level, hitGivenSkipped, allowance / 2, hit);
      const out = this.vectorOf(node);
      for (let faults = 0, spared = 1; faults < length; faults++, spared -= spared * share)
        out[faults] = spared * ((1 - wornOut) * missed[faults] + wornOut * worn[faults]) + hit[faults];
    }
    const result = new Float64Array(length);
    this.descend(diagram.root, 0, ones, allowance, result);
    return result.map((loss) => Math.min(1, loss));
  }

  /** A node's vector as seen from level `from`: the levels skipped on the way still take their share of the faults. */
  private descend(node: number, from: number, factors: Float64Array, allowance: number, out: Float64Array): void {
    if (node < 2) return void out.fill(node);
    const { below } = this;
    const skipped = below[from] > 0 ? (below[from] - below[this.diagram.level[node]]) / below[from] : 0;
    this.steps.spend(this.mixer.mix(this.vectorOf(node), factors, skipped, allowance, out));
  }

  private vectorOf(node: number): Float64Array {
    const start = this.slots[node] * this.length;
    return this.vectors.subarray(start, start + this.length);
  }
}

/** out[count] = 1 - (1 - chance)^count, without cancellation. */
function fillAnyOf(chance: number, out: Float64Array): void {
  for (let count = 0, any = 0; count < out.length; count++, any += (1 - any) * chance) out[count] = any;
}

/** A vector's place is used again once all parents are done, so memory follows the diagram's width, not its size. */
function assignSlots({ low, high }: Diagram): { slots: Int32Array; count: number } {
  const waiting = new Int32Array(low.length);
  for (let node = 2; node < low.length; node++) {
    waiting[low[node]]++;
    waiting[high[node]]++;
  }
  const slots = new Int32Array(low.length);
  const free: number[] = [];
  let count = 0;
  for (let node = 2; node < low.length; node++) {
    slots[node] = free.pop() ?? count++;
    for (const child of [low[node], high[node]]) if (--waiting[child] === 0 && child >= 2) free.push(slots[child]);
  }
  return { slots, count };
}
