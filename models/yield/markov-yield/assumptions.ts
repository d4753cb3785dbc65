import type { Note, Point } from '../../../shared/model.js';
import { Defaults } from '../../parts/defaults.js';
import { idleClustering } from '../../parts/defects/schema.js';
import { FAULT_TYPES } from './ram/faults.js';
import { MOST_BRANCHES } from './ram/optimal.js';
import { paramsSchema, PUBLISHED_MEANS, type Params, type Scheme } from './schema.js';
import { CALIBRATION } from './tree-ram/schema.js';

export function assumptionsOf(params: Params, scheme: Scheme): Note[] {
  const policy = 'policy' in scheme ? scheme.policy : undefined;
  const isTree = scheme.kind === 'tree-ram';
  const { calibration } = params.treeRam;
  const inUse = [
    ...(isTree && !scheme.leafFaults ? (['lineShare', 'peripheralShare'] as const) : []),
    ...(isTree && scheme.interconnectFaults === undefined ? (['switchArea'] as const) : []),
  ];
  return [
    ...inUse
      .filter((key) => calibration[key] === CALIBRATION[key])
      .map(
        (key) =>
          `treeRam.calibration.${key} = ${calibration[key]} is fitted to Ciciani's yields without spares; the paper does not give it.`,
      ),
    isTree &&
      "The tree RAM's sizes and fault densities default to those of a 1991 process, and its leaf area follows our reading of Ciciani's equation 1.",
    scheme.kind === 'ram' &&
      FAULT_TYPES.some((type) => params.ram.faults[type] === PUBLISHED_MEANS[type]) &&
      "Mean faults that were not given are those of Ciciani and Iazeolla's 1991 example.",
    params.faultTable &&
      'The table gives every scheme the same number of faults, whatever its area; scale does not apply.',
    policy === 'patterns' && 'The patterns baseline takes no two faults to share a line.',
    policy === 'counts' && 'The counts baseline ignores where faults fall and in which direction, so it is no bound.',
    policy === 'optimal' &&
      `A chip on which the optimal search gives up after ${MOST_BRANCHES} branches counts as lost, with the cause "undecided".`,
  ];
}

export function notesOnDefaults({ params, schemes }: Point<Params, Scheme>): Note[] {
  const usual = paramsSchema.parse({});
  const defaults = new Defaults(params, usual);
  const has = (kind: Scheme['kind']): boolean => schemes.some((scheme) => scheme.kind === kind);
  return [
    !params.faultTable && defaults.stillAt(['clustering', has('grid') && 'grid', has('m-of-n') && 'cells']),
    params.faultTable && defaults.changedInVain(['scale', 'clustering'], 'faultTable gives the counts'),
    idleClustering(params.clustering, usual.clustering),
    params.maxFaults !== undefined && defaults.changedInVain(['tolerance'], 'maxFaults ends the chain'),
    defaults.changedInVain(
      [
        !has('m-of-n') && 'cells',
        !has('ram') && 'ram',
        !has('grid') && 'grid',
        !has('tree-ram') && 'treeRam',
        !has('ram') && !has('tree-ram') && 'pairs',
      ],
      'no scheme is of that kind',
    ),
  ];
}
