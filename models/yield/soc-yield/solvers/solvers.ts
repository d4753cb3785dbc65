import { COMPOUNDING } from './compounding.js';
import { UNWINDOWED, WINDOWED } from './robdd.js';
import { ROMDD } from './romdd.js';
import type { Solver } from './solver.js';

export const SOLVER_NAMES = ['robdd', 'robdd-unwindowed', 'compounding', 'romdd', 'none'] as const;

export const SOLVERS: Record<(typeof SOLVER_NAMES)[number], Solver | undefined> = {
  robdd: WINDOWED,
  'robdd-unwindowed': UNWINDOWED,
  compounding: COMPOUNDING,
  romdd: ROMDD,
  none: undefined,
};
