// Chao, Chin and Lin's set A for the solvers, and their Table VII for the induction.
import { report, runCli } from './harness.js';

const MAPS = 1e6;
const setA = (...solvers) => ({
  model: 'array-repair',
  params: { rows: 100, columns: 100, spareRows: 10, spareColumns: 10, faults: { cells: 25 } },
  schemes: solvers.map((solver) => ({ name: solver, solver })),
  metrics: ['yield'],
  stop: { trials: MAPS },
});
const setB = {
  rows: 8192,
  columns: 4096,
  spareRowWidth: 8,
  spareColumnWidth: 4,
  faults: { meanCells: 12, meanRows: 6, meanColumns: 2 },
};
const grid = { spareRows: [16, 18, 20, 22, 24, 26, 28], spareColumns: [4, 6, 8, 10, 12, 14] };

report('optimal solver', MAPS / runCli(setA('optimal')).cpu, 'maps/s', { atLeast: 200_000 });
report(
  'optimal, repair-most and online together',
  MAPS / runCli(setA('optimal', 'repair-most', 'online')).cpu,
  'maps/s',
);

const exact = { model: 'array-repair', estimator: 'exact' };
const byFormula = runCli({ ...exact, params: { ...setB, candidates: grid }, metrics: ['bestProfit'] });
report('Table VII grid, whole command', byFormula.cpu, 's', { atMost: 1 });
const bySweep = runCli({
  ...exact,
  params: setB,
  schemes: [{ name: 'online', solver: 'online' }],
  metrics: ['profit'],
  sweep: grid,
});
report('the same as a sweep of the exact online yield', bySweep.cpu, 's');

const LOTS = 50;
const lots = runCli({
  model: 'die-selection',
  params: { faults: 'UH', spareRows: 4, spareColumns: 4 },
  schemes: ['cond123', 'cond12', 'exactMatch', 'optimal'].map((pairing) => ({ name: pairing, pairing })),
  stop: { trials: LOTS },
});
report('die-selection, 10,000 dies under all four pairings', LOTS / lots.cpu, 'lots/s');
