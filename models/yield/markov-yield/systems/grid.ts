/** A square grid of processors. A faulty processor retires its row and its column, a faulty bus its one line. */
import { range } from '../../../../shared/numerics/arrays.js';
import { binomialAtMost } from '../../../../shared/numerics/discrete.js';
import { square } from '../../../../shared/numerics/power.js';
import { spareLineChain, survivalOf } from '../chain.js';
import { RetiredLines, shortageOf, type Unit, type UnitModel } from '../unit.js';

interface Grid {
  readonly size: number;
  readonly meanFaults: number;
  readonly busShare: number;
  readonly areaMultiplier: number;
}

export const GRID_POLICIES = ['bypass', 'counts'] as const;

/** The chip's area over that of the grid with no spares and plain processors. */
export function areaFactorOf({ size, areaMultiplier }: Grid, spares: number): number {
  return areaMultiplier * square((size + spares) / size);
}

export function grid(params: Grid, spares: number, policy: (typeof GRID_POLICIES)[number]): UnitModel {
  const { size, busShare } = params;
  const lines = size + spares;
  const common = { meanFaults: params.meanFaults * areaFactorOf(params, spares), fit: 'exact' } as const;
  if (policy === 'counts') {
    return {
      ...common,
      source: "Koren and Breuer's count of faults",
      // Each fault takes a line, and each processor fault a second one.
      survival: (maxFaults) =>
        range(Math.min(maxFaults, 2 * spares + 1) + 1).map((faults) =>
          binomialAtMost(2 * spares - faults, faults, 1 - busShare),
        ),
      createUnit: () => countingUnit(spares, busShare),
    };
  }
  const chain = spareLineChain(spares, (rowsLeft, columnsLeft, spend) => {
    const [liveRow, liveColumn] = [(size + rowsLeft) / lines, (size + columnsLeft) / lines];
    const [processor, bus] = [1 - busShare, busShare / 2];
    spend(1, 1, processor * liveRow * liveColumn);
    spend(1, 0, liveRow * (bus + processor * (1 - liveColumn)));
    spend(0, 1, liveColumn * (bus + processor * (1 - liveRow)));
  });
  return {
    ...common,
    source: 'Markov chain over the spare rows and columns',
    survival: (maxFaults) => survivalOf(chain, maxFaults),
    createUnit: () => bypassingUnit(lines, spares, busShare),
  };
}

function bypassingUnit(lines: number, spares: number, busShare: number): Unit {
  const [rows, columns] = [new RetiredLines(spares), new RetiredLines(spares)];
  return {
    reset: () => void (rows.count = columns.count = 0),
    addFault(random, narrate) {
      const type = random.uniform();
      const row = Math.floor(random.uniform() * lines);
      const column = Math.floor(random.uniform() * lines);
      const [onRowBus, onProcessor] = [type < busShare / 2, type >= busShare];
      if (onProcessor || onRowBus) rows.retire(row);
      if (!onRowBus) columns.retire(column);
      narrate?.(
        `a fault hits ${onProcessor ? `processor (${row}, ${column})` : `the bus of ${onRowBus ? `row ${row}` : `column ${column}`}`}`,
      );
      return shortageOf(rows.left, columns.left);
    },
    sparesUsed: () => rows.count + columns.count,
  };
}

function countingUnit(spares: number, busShare: number): Unit {
  let used = 0;
  return {
    reset: () => void (used = 0),
    addFault(random, narrate) {
      const onProcessor = random.uniform() >= busShare;
      // The coordinates are drawn and dropped, to stay in step with the other policy.
      random.uniform();
      random.uniform();
      used += onProcessor ? 2 : 1;
      narrate?.(`a fault hits a ${onProcessor ? 'processor' : 'bus'}`);
      return used > 2 * spares ? 'rows and columns' : undefined;
    },
    sparesUsed: () => used,
  };
}
