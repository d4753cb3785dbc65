/** Given the density multiplier, components fail independently: one plain pass each, averaged over the multiplier. */
import { StepBudget } from '../diagram/budget.js';
import { buildDiagram, chancesOf } from '../diagram/diagram.js';
import { STEPS_PER_NODE, type Solver } from './solver.js';

/** Where the quadrature stops refining. It is an estimate of the error, not a bound. */
const RELATIVE_ERROR = 1e-10;

export const COMPOUNDING: Solver = {
  source: 'ROBDD averaged over the defect density',
  kind: 'approximate',
  build({ tree, shares, faults, density, maxNodes }) {
    const diagram = buildDiagram(tree, maxNodes);
    const nodes = diagram.level.length;
    const chances = new Float64Array(nodes);
    const failed = new Float64Array(shares.length);
    return (aged) => {
      const steps = new StepBudget(STEPS_PER_NODE * maxNodes);
      const loss = density.average((multiplier) => {
        steps.spend(nodes + shares.length);
        for (let level = 0; level < shares.length; level++) {
          const hit = -Math.expm1(-faults.mean * multiplier * shares[level]);
          failed[level] = hit + (1 - hit) * (aged?.[level] ?? 0);
        }
        chancesOf(diagram, failed, chances);
        return chances[diagram.root];
      });
      return { loss, error: RELATIVE_ERROR * loss, nodes };
    };
  },
};
