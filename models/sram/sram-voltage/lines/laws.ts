/** The chance that spare lines repair a bank: exact with spares of one kind, and else bounded on both sides. */
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { anyOf, binomialAtLeast, binomialMass, logChoose } from '../../../../shared/numerics/discrete.js';
import { logAtMost, type CacheDesign } from '../design.js';
import type { LineLayout } from './layout.js';

/** The log of a bank's yield, from the chance that a codeword is lost. */
type BankLaw = (layout: LineLayout, lost: number) => number;

/** Each gives the log of the yield at a cell failure probability. */
export function lineLaws(design: CacheDesign, layout: LineLayout): ((cellFailure: number) => number)[] {
  const { banks, tagBits, entriesPerRow } = design.params;
  const { dataBits, checkBits, corrects } = design.segment;
  const { rows, spareRows, spareColumns } = layout;
  const laws = spareRows > 0 && spareColumns > 0 ? [atLeast, atMost] : [atLeast];
  return laws.map((law) => (cellFailure) => {
    const lost = binomialAtLeast(corrects + 1, dataBits + checkBits, cellFailure);
    if (tagBits === 0) return banks * law(layout, lost);
    // Rows with a faulty tag take their spares first.
    const badTags = anyOf(cellFailure, tagBits * entriesPerRow);
    const logs = range(spareRows + 1).map((taken) =>
      law({ ...layout, rows: rows - taken, spareRows: spareRows - taken }, lost),
    );
    const mean = (of: (log: number) => number): number =>
      sum(logs.map((log, taken) => binomialMass(taken, rows, badTags) * of(log)));
    const loss = binomialAtLeast(spareRows + 1, rows, badTags) - mean(Math.expm1);
    return banks * (loss < 0.5 ? Math.log1p(-loss) : Math.log(mean(Math.exp)));
  });
}

/** Every fault can have a spare of its own; or the spares of one kind go to lines that were fixed beforehand. */
const atLeast: BankLaw = (layout, lost) =>
  Math.max(
    logAtMost(layout.spareRows + layout.spareColumns, layout.rows * layout.columns, lost),
    ...[layout, turned(layout)].map((view) => withColumnsFixed(view, lost)),
  );

const atMost: BankLaw = (layout, lost) =>
  Math.min(
    ...[layout, turned(layout)].flatMap((view) => {
      const { rows, columns, spareRows, spareColumns } = view;
      const spares = spareRows + spareColumns;
      return [
        // Some choice of columns must do.
        logChoose(columns, spareColumns) + withColumnsFixed(view, lost),
        // Faults that share no line need a spare each. Row by row, one is found in any column not yet used.
        logAtMost(spares, rows, anyOf(lost, Math.max(0, columns - spares))),
      ];
    }),
  );

function withColumnsFixed({ rows, columns, spareRows, spareColumns }: LineLayout, lost: number): number {
  return logAtMost(spareRows, rows, anyOf(lost, columns - spareColumns));
}

function turned({ rows, columns, spareRows, spareColumns }: LineLayout): LineLayout {
  return { rows: columns, columns: rows, spareRows: spareColumns, spareColumns: spareRows };
}
