/** The kinds and sizes of failure, how many of each a minimum unit has, and the spare sets that one needs. */
import { InputError } from '../../../shared/errors.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { tableLaw } from '../../parts/defects/count-law.js';
import type { Density } from '../../parts/defects/density.js';
import type { Cluster } from '../../parts/defects/sampler.js';
import type { Size } from '../../parts/fail-maps/fail-maps.js';
import type { SpareLayout, FailureSpec, Params } from './schema.js';

export interface Shape extends Size {
  readonly kind: FailureSpec['kind'];
}

/** Failures that share one count. */
export interface FailureGroup extends Cluster {
  readonly shapes: readonly Shape[];
}

const ILLUSTRATIVE: FailureSpec[] = [
  { kind: 'bit', rows: 1, columns: 1, mean: 0.5 },
  { kind: 'bit', rows: 2, columns: 2, mean: 0.2 },
  { kind: 'bit', rows: 3, columns: 3, mean: 0.1 },
  { kind: 'word-line', rows: 1, columns: 1, mean: 0.1 },
  { kind: 'bit-line', rows: 1, columns: 1, mean: 0.07 },
  { kind: 'cross', rows: 1, columns: 1, mean: 0.03 },
];

export class FailureMix {
  /** The failures given by a mean, as one group that clustering scales. */
  private readonly scalable: { shapes: Shape[]; weights: number[] } = { shapes: [], weights: [] };
  private readonly tabulated: FailureGroup[] = [];

  constructor(params: Params) {
    (params.failures ?? ILLUSTRATIVE).forEach((failure, index) => {
      const { kind, mean = 0, table, sizes = [{ ...failure, weight: 1 }] } = failure;
      const path = ['params', 'failures', index];
      if ((failure.mean === undefined) === (table === undefined))
        throw new InputError('give either mean or table', path);
      if (failure.sizes && failure.rows * failure.columns > 1)
        throw new InputError('give either sizes, or rows and columns', path);
      if (sizes.some(({ rows, columns }) => rows > params.rows || columns > params.columns))
        throw new InputError(`it is larger than a minimum unit of ${params.rows} by ${params.columns}`, path);
      const shapes = sizes.map(({ rows, columns }) => ({ kind, rows, columns }));
      const weights = sizes.map(({ weight }) => weight);
      if (table) this.tabulated.push({ law: tableLaw(table), shapes, weights });
      else if (mean * params.scale > 0) {
        this.scalable.shapes.push(...shapes);
        this.scalable.weights.push(...weights.map((weight) => (mean * params.scale * weight) / sum(weights)));
      }
    });
  }

  /** The failures of one minimum unit, whose means are scaled by `multiplier` and by the unit's own draw of `density`. */
  groups(density: Density, multiplier: number): FailureGroup[] {
    const { shapes, weights } = this.scalable;
    if (shapes.length === 0) return this.tabulated;
    return [{ law: density.counts(multiplier * sum(weights)), shapes, weights }, ...this.tabulated];
  }
}

/** The aligned sets of `width` lines that a failure touches when it starts at `address` and spans `extent` lines. */
export function setsTouched(address: number, extent: number, width: number): number {
  return Math.floor(((address % width) + extent - 1) / width) + 1;
}

/** The ways to repair one failure, as [row sets, column sets], given how many sets of each kind it touches. */
export function choicesFor(
  design: SpareLayout,
  kind: Shape['kind'],
  rowSets: number,
  columnSets: number,
): [number, number][] {
  if (kind === 'word-line') return [[rowSets, 0]];
  if (kind === 'bit-line') return [[0, columnSets]];
  const rows = design.kind === 'conv1' ? columnSets : rowSets;
  const columns = design.kind === 'conv2' ? rowSets : columnSets;
  if (kind === 'cross') return [[rows, columns]];
  return [
    [rows, 0],
    [0, columns],
  ];
}
