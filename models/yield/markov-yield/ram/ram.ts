/** A square array with as many spare rows as spare columns. Spares can be faulty too. */
import { sum } from '../../../../shared/numerics/arrays.js';
import { survivalOf } from '../chain.js';
import type { UnitModel } from '../unit.js';
import { FAULT_TYPES, RamFault, type FaultMeans, type Pairing } from './faults.js';
import { balancedRule, oneByOneChain, OneByOneUnit, paperRule, type CellRule } from './one-by-one.js';
import { OptimalUnit } from './optimal.js';
import { patternSurvival, PatternUnit } from './patterns.js';

export const RAM_POLICIES = ['paper', 'balanced', 'optimal', 'patterns'] as const;

export interface Ram {
  readonly size: number;
  readonly spares: number;
  readonly means: FaultMeans;
  readonly pairs: Pairing;
  readonly policy: (typeof RAM_POLICIES)[number];
}

export function ram({ size, spares, means, pairs, policy }: Ram): UnitModel {
  const meanFaults = sum(FAULT_TYPES.map((type) => means[type]));
  const shares = { ...means };
  for (const type of FAULT_TYPES) shares[type] = meanFaults > 0 ? means[type] / meanFaults : 1 / FAULT_TYPES.length;
  const doubles = means.twoCellsInRow + means.twoCellsInColumn + means.twoRows + means.twoColumns;
  const chainHolds = pairs === 'random' || doubles === 0 || spares === 0;
  const newFault = (): RamFault => new RamFault(shares, size + spares, pairs);
  const oneByOne = (rule: CellRule): UnitModel => ({
    meanFaults,
    fit: chainHolds ? 'exact' : 'approximate',
    source: `Markov chain over the spare rows and columns${chainHolds ? '' : ', with random pairs for adjacent ones'}`,
    survival: (maxFaults) => survivalOf(oneByOneChain(size, spares, shares, rule), maxFaults),
    createUnit: () => new OneByOneUnit(newFault(), spares, rule),
  });
  const models: Record<Ram['policy'], () => UnitModel> = {
    paper: () => oneByOne(paperRule),
    balanced: () => oneByOne(balancedRule),
    optimal: () => ({
      meanFaults,
      fit: spares === 0 ? 'exact' : 'lower-bound',
      source: 'Markov chain of the balanced policy',
      [chainHolds ? 'survival' : 'roughSurvival']: oneByOne(balancedRule).survival,
      createUnit: () => new OptimalUnit(newFault(), spares),
    }),
    patterns: () => ({
      meanFaults,
      fit: 'exact',
      source: 'sum over the repairable fault patterns',
      survival: (maxFaults) => patternSurvival(spares, shares, maxFaults),
      createUnit: () => new PatternUnit(newFault(), spares),
    }),
  };
  return models[policy]();
}
