/** Repairs the chips of a user's fail-map file, and lists the spare sets that each minimum unit takes. */
import { exact } from '../../../shared/declare.js';
import { InputError } from '../../../shared/errors.js';
import type { Json } from '../../../shared/json.js';
import type { ClosedForm, FileReference, Point, SchemeEvaluation } from '../../../shared/model.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { readFailMaps, WHOLE_LINE, type FailMap, type Fault } from '../../parts/fail-maps/fail-maps.js';
import { COLUMN, ROW } from '../../parts/spares/fault-map.js';
import type { RepairOutcome } from '../../parts/spares/cover.js';
import type { SpareLayout, Params, Scheme } from './schema.js';
import { UnitJudge } from './unit-judge.js';

const MOST_PLACED_FAULTS = 2e6;

/** Addresses run over the whole chip, whose analysis units follow one another along the rows. */
export async function readChips(point: Point<Params, Scheme>, file: FileReference): Promise<FailMap[]> {
  const { rows, columns, rowStrips, columnStrips, analysisUnits } = point.params;
  const allRowStrips = rowStrips * analysisUnits;
  const dies = await readFailMaps(point, file, { rows: rows * allRowStrips, columns: columns * columnStrips });
  const unitsCrossed = ({ row, column }: Fault): number =>
    row === WHOLE_LINE ? allRowStrips : column === WHOLE_LINE ? columnStrips : 1;
  if (sum(dies.map(({ faults }) => sum(faults.map(unitsCrossed)))) > MOST_PLACED_FAULTS) {
    const counted = 'counting a whole line once in each minimum unit that it crosses';
    throw new InputError(`${file.file}: more than ${MOST_PLACED_FAULTS} faults, ${counted}; split the file`);
  }
  return dies;
}

export function evaluateFailMaps(params: Params, design: SpareLayout, dies: readonly FailMap[]): SchemeEvaluation {
  const judge = new UnitJudge(params, design);
  const counts = { repaired: 0, unrepaired: 0, undecided: 0 };
  let failedUnits = 0;
  let openUnits = 0;
  const repairs = dies.map(({ name, faults }) => {
    const parts = [...faultsByUnit(params, faults)].map(([part, units]) =>
      repairUnit(params, design, judge, part, units),
    );
    const verdicts = parts.map(({ verdict }) => verdict);
    const verdict = (['unrepaired', 'undecided'] as const).find((bad) => verdicts.includes(bad)) ?? 'repaired';
    counts[verdict]++;
    failedUnits += verdicts.filter((found) => found !== 'repaired').length;
    openUnits += verdicts.filter((found) => found === 'undecided').length;
    return { die: name, verdict, ...(verdict === 'repaired' && { units: parts.flatMap(({ lines }) => lines) }) };
  });
  const source = `${dies.length} measured dies${counts.undecided > 0 ? `, ${counts.undecided} undecided` : ''}`;
  const form = (value: number, undecided: number, bound: ClosedForm['kind']): ClosedForm => ({
    value,
    kind: undecided > 0 ? bound : 'exact',
    source,
  });
  return {
    metrics: {
      yield: form(counts.repaired / dies.length, counts.undecided, 'lower-bound'),
      yieldLoss: form(1 - counts.repaired / dies.length, counts.undecided, 'upper-bound'),
      unitYield: form(1 - failedUnits / (dies.length * params.analysisUnits), openUnits, 'lower-bound'),
      undecided: exact(counts.undecided / dies.length, source),
    },
    details: { repairs },
  };
}

/** For each analysis unit with a fault: those of each of its minimum units. A whole line runs through all on its way. */
function faultsByUnit(params: Params, faults: readonly Fault[]): Map<number, Fault[][]> {
  const { rows, columns, rowStrips, columnStrips, analysisUnits } = params;
  const parts = new Map<number, Fault[][]>();
  const stripsOf = (address: number, lines: number, strips: number): number[] =>
    address === WHOLE_LINE ? range(strips) : [Math.floor(address / lines)];
  const within = (address: number, lines: number): number => (address === WHOLE_LINE ? address : address % lines);
  for (const { row, column } of faults) {
    const local = { row: within(row, rows), column: within(column, columns) };
    for (const rowStrip of stripsOf(row, rows, rowStrips * analysisUnits)) {
      const part = Math.floor(rowStrip / rowStrips);
      const units = parts.get(part) ?? range(rowStrips * columnStrips).map((): Fault[] => []);
      parts.set(part, units);
      for (const columnStrip of stripsOf(column, columns, columnStrips))
        units[(rowStrip % rowStrips) * columnStrips + columnStrip].push(local);
    }
  }
  return parts;
}

function repairUnit(
  params: Params,
  design: SpareLayout,
  judge: UnitJudge,
  part: number,
  units: readonly Fault[][],
): { verdict: RepairOutcome; lines: Json[] } {
  const verdict = judge.judgeMaps(units.map((faults) => judge.frontierOf(faults)));
  const lines: Json[] = [];
  for (let unit = 0; unit < units.length && verdict === 'repaired'; unit++) {
    if (units[unit].length === 0) continue;
    const [spareRows, spareColumns] = [0, 1].map((side) => judge.packing.countAt(judge.allocation.picks[unit], side));
    const solver = judge.load(units[unit]);
    if (solver.solve({ spareRows, spareColumns }, true) !== 'repaired') return { verdict: 'undecided', lines: [] };
    const rowStrip = part * params.rowStrips + Math.floor(unit / params.columnStrips);
    const columnStrip = unit % params.columnStrips;
    lines.push({
      rowStrip,
      columnStrip,
      rows: solver.cover.addresses(ROW).map((set) => rowStrip * params.rows + set * design.spareRowWidth),
      columns: solver.cover
        .addresses(COLUMN)
        .map((set) => columnStrip * params.columns + set * design.spareColumnWidth),
    });
  }
  return { verdict, lines };
}
