/**
 * Carrasco and Suñé's 2004 method: a multi-valued diagram over the component that each fault hits, and then the number
 * of faults. More faults than it follows count as a loss, so its answer is pessimistic, by at most the tail.
 */
import { sum } from '../../../../shared/numerics/arrays.js';
import { once } from '../../../../shared/once.js';
import { countCutoff, yieldOf } from '../../../parts/defects/survival.js';
import { BudgetReached, checkNodes, StepBudget } from '../diagram/budget.js';
import { buildBdd, chancesOf } from '../diagram/diagram.js';
import { outcomeOf, truncated } from '../diagram/truncation.js';
import type { Answer, Problem, Solver } from './solver.js';

const MOST_FAULTS = 1024;
const EDGES_PER_NODE = 32;
/** The history of a chip that has been down from the start. */
const ALWAYS_DOWN = 0;

export const ROMDD: Solver = {
  source: 'ROMDD, pessimistic by at most its error',
  kind: 'upper-bound',
  build(problem) {
    const { faults, tolerance, tree, maxNodes } = problem;
    const mostFaults = countCutoff(faults, tolerance, MOST_FAULTS + 1);
    if (mostFaults > MOST_FAULTS) throw new BudgetReached(`would have to follow more than ${MOST_FAULTS} faults`);
    const { bdd, root } = buildBdd(tree, maxNodes);
    const isDown = (rest: number): number => outcomeOf(bdd, rest);
    const answer = ({ layers, nodes }: Walk, chanceDown: (rest: number) => number): Answer => {
      const lossGivenFaults = Float64Array.from(layers, ({ rests, chances }) =>
        sum(rests.map((rest, state) => chances[state] * chanceDown(rest))),
      );
      const { value, tail } = yieldOf(faults, lossGivenFaults);
      return { loss: value + tail, error: tail, nodes, mostFaults, lossGivenFaults };
    };
    // Any number of components may fail with age, so each path then ends in an ROBDD that is not cut down.
    const untruncated = once(() => walk(problem, mostFaults, root, (rest, level) => bdd.restrict(rest, level)));
    return (aged) => {
      if (!aged) {
        const step: Step = (rest, level, toCome) => truncated(bdd, rest, toCome, level);
        return answer(walk(problem, mostFaults, truncated(bdd, root, mostFaults), step, isDown), isDown);
      }
      const walked = untruncated();
      const downChances = new Float64Array(bdd.size);
      chancesOf(bdd, aged, downChances);
      return answer(walked, (rest) => downChances[rest]);
    };
  },
};

/** The states after some number of faults. */
interface Layer {
  /** What is left of the tree, as an ROBDD. */
  readonly rests: number[];
  /** Numbers the sequence of outcomes on the way, which the number of faults picks from at the end. */
  readonly histories: number[];
  /** The chance of arriving. */
  readonly chances: number[];
  /** The edge that first led here: its state in the layer above times the number of components, plus its level. */
  readonly origins: number[];
}

interface Walk {
  readonly layers: readonly Layer[];
  readonly nodes: number;
}

type Step = (rest: number, level: number, toCome: number) => number;

/**
 * Builds and evaluates the diagram from the top. No two states of a layer are the same function, so each is a node
 * unless all its edges agree, and only two layers of edges are kept. Without `isDown`, histories are not told apart.
 */
function walk(
  problem: Problem,
  mostFaults: number,
  root: number,
  step: Step,
  isDown: (rest: number) => number = () => 0,
): Walk {
  const { shares, maxNodes } = problem;
  const budget = new StepBudget(EDGES_PER_NODE * maxNodes);
  const layers: Layer[] = [{ rests: [root], histories: [isDown(root) ? ALWAYS_DOWN : 1], chances: [1], origins: [0] }];
  let states = 1;
  let nodes = 2;
  let edgesAbove = new Int32Array(0);
  for (let toCome = mostFaults - 1; toCome >= 0; toCome--) {
    const layer = layers[layers.length - 1];
    const next: Layer = { rests: [], histories: [], chances: [], origins: [] };
    const histories = new Map([[2 * ALWAYS_DOWN + 1, ALWAYS_DOWN]]);
    const positions = new Map<number, number>();
    const positionOf = (rest: number, before: number, origin: number): number => {
      const key = before * maxNodes + rest;
      const known = positions.get(key);
      if (known !== undefined) return known;
      checkNodes(++states, maxNodes);
      const history = 2 * before + isDown(rest);
      const numbered = histories.get(history) ?? histories.size;
      histories.set(history, numbered);
      next.histories.push(numbered);
      next.chances.push(0);
      next.origins.push(origin);
      positions.set(key, next.rests.length);
      return next.rests.push(rest) - 1;
    };
    budget.spend(layer.rests.length * shares.length);
    // The last fault's steps are cheap, and its edges by far the most.
    const edges = new Int32Array(toCome > 0 ? layer.rests.length * shares.length : 0);
    const reuses = edges.length > 0 && edgesAbove.length > 0;
    layer.rests.forEach((rest, state) => {
      let [child, position, changes] = [-1, 0, 0];
      const lastHit = layer.origins[state] % shares.length;
      for (let level = 0; level < shares.length; level++) {
        // Faults commute: an earlier state may have taken this fault and the last one in the other order.
        const sibling = reuses ? edgesAbove[layer.origins[state] - lastHit + level] : state;
        const reached =
          sibling < state ? next.rests[edges[sibling * shares.length + lastHit]] : step(rest, level, toCome);
        if (reached !== child) {
          child = reached;
          position = positionOf(child, layer.histories[state], state * shares.length + level);
          changes++;
        }
        if (toCome > 0) edges[state * shares.length + level] = position;
        next.chances[position] += layer.chances[state] * shares[level];
      }
      if (changes > 1) nodes++;
    });
    layers.push(next);
    edgesAbove = edges;
  }
  const countNodes = layers[mostFaults].histories.filter((history) => history !== ALWAYS_DOWN).length;
  return { layers, nodes: nodes + countNodes };
}
