/** The exact yield: laws of repair choices, folded from one failure up to a whole analysis unit. */
import { range, sum } from '../../../shared/numerics/arrays.js';
import { pow } from '../../../shared/numerics/power.js';
import { densityOf } from '../../parts/defects/density.js';
import { LawAlgebra, TooMuchWork, type ChoiceLaw } from './choice-law.js';
import { NOTHING_TO_REPAIR, Packing } from './choices.js';
import { choicesFor, setsTouched, type FailureGroup, type FailureMix } from './failures.js';
import type { SpareLayout, Params } from './schema.js';

export interface Yields {
  readonly chip: number;
  readonly analysisUnit: number;
}

/** Undefined when there are too many states. `geometric` is taken as `rm`, which bounds it. */
export function exactYields(params: Params, mix: FailureMix, design: SpareLayout): Yields | undefined {
  const { scope } = params.clustering;
  const [own, shared] = [scope === 'minimum-unit', scope !== 'minimum-unit'].map((applies) =>
    densityOf(applies ? params.clustering : undefined),
  );
  try {
    const yieldAt = unitYield(params, design, (multiplier) => mix.groups(own, multiplier));
    const analysisUnit = shared.average(yieldAt);
    const { analysisUnits } = params;
    const chip =
      scope === 'chip' && analysisUnits > 1
        ? shared.average((multiplier) => pow(yieldAt(multiplier), analysisUnits))
        : pow(analysisUnit, analysisUnits);
    return { chip, analysisUnit };
  } catch (error) {
    if (error instanceof TooMuchWork) return undefined;
    throw error;
  }
}

/** The yield of an analysis unit, given the multiplier. */
function unitYield(
  { rowStrips, columnStrips, maxWork }: Params,
  design: SpareLayout,
  groupsAt: (multiplier: number) => FailureGroup[],
): (multiplier: number) => number {
  const { kind, spareRows, spareColumns } = design;
  const isFlat = kind === 'conv3' || kind === 'conv4';
  // Strips of one direction are closed one by one while all of the other stay open, so the smaller side stays open.
  const transposed = !isFlat && pow(spareRows + 1, rowStrips) < pow(spareColumns + 1, columnStrips);
  const [closing, open] = transposed ? [columnStrips, rowStrips] : [rowStrips, columnStrips];
  const [closingSpares, openSpares] = transposed ? [spareColumns, spareRows] : [spareRows, spareColumns];
  const limits = [closingSpares, ...range(isFlat ? 1 : open).map(() => openSpares)];
  if (!Packing.canHold(limits)) throw new TooMuchWork();
  const algebra = new LawAlgebra(new Packing(limits), maxWork);
  const unit = minimumUnitLaw(algebra, design, groupsAt, transposed);
  const alive = (law: ChoiceLaw) => (multiplier: number) => Math.min(1, sum(law.massesAt(multiplier)));
  if (kind === 'conv3') return (multiplier) => pow(alive(unit)(multiplier), rowStrips * columnStrips);
  if (kind === 'conv4') return alive(algebra.repeated(unit, rowStrips * columnStrips));

  const { packing } = algebra;
  const inStrip = (strip: number): ChoiceLaw =>
    algebra.mapped(
      unit,
      (vector) => packing.countAt(vector, 0) | packing.withCount(1 + strip, packing.countAt(vector, 1)),
    );
  const strip = range(open)
    .map(inStrip)
    .reduce((all, next) => algebra.both(all, next));
  const closed = algebra.mapped(strip, (vector) => vector - packing.countAt(vector, 0));
  return alive(algebra.repeated(closed, closing));
}

function minimumUnitLaw(
  algebra: LawAlgebra,
  design: SpareLayout,
  groupsAt: (multiplier: number) => FailureGroup[],
  transposed: boolean,
): ChoiceLaw {
  const sound = algebra.certain(NOTHING_TO_REPAIR);
  return groupsAt(1)
    .map((group, index) => {
      const one = failureLaw(algebra, design, group, transposed);
      // Every failure takes a spare, so more failures than spares are fatal.
      const powers = [sound];
      for (let count = 0; count < design.spareRows + design.spareColumns; count++)
        powers.push(algebra.both(powers[count], one));
      return algebra.mixture(powers, (multiplier) => range(powers.length).map(groupsAt(multiplier)[index].law.mass));
    })
    .reduce((all, next) => algebra.both(all, next), sound);
}

function failureLaw(algebra: LawAlgebra, design: SpareLayout, group: FailureGroup, transposed: boolean): ChoiceLaw {
  const parts: ChoiceLaw[] = [];
  const weights: number[] = [];
  const total = sum(group.weights);
  group.shapes.forEach(({ kind, rows, columns }, shape) => {
    for (const [rowSets, rowShare] of setCounts(rows, design.spareRowWidth)) {
      for (const [columnSets, columnShare] of setCounts(columns, design.spareColumnWidth)) {
        const pairs = choicesFor(design, kind, rowSets, columnSets);
        parts.push(algebra.certain(algebra.packing.choicesOf(transposed ? pairs.map(([a, b]) => [b, a]) : pairs)));
        weights.push((group.weights[shape] / total) * rowShare * columnShare);
      }
    }
  });
  const law = algebra.mixture(parts, () => weights);
  const masses = law.massesAt(1);
  return { states: law.states, massesAt: () => masses };
}

/** How many sets a failure touches, each with its share of the offsets. */
export function setCounts(extent: number, width: number): [sets: number, share: number][] {
  const fewest = setsTouched(0, extent, width);
  const straddles = ((extent - 1) % width) / width;
  const counts: [number, number][] = [[fewest, 1 - straddles]];
  return straddles > 0 ? [...counts, [fewest + 1, straddles]] : counts;
}
