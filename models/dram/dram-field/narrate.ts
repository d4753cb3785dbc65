/** Words for a replay. */
import type { ReplayEvent } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import { setBits } from '../../../shared/numerics/bits.js';
import type { ProtectedNode } from './protected-node.js';
import type { Hardware } from '../../parts/dram/hardware.js';
import { MASK_BANKS, type Fault } from '../../parts/dram/region.js';

const CHANGES = [
  ['hidden', 'hidden by on-die ECC'],
  ['corrected', 'corrected'],
  ['uncorrectable', 'uncorrectable'],
  ['repaired', 'repaired'],
  ['replacements', 'DIMM swapped'],
] as const;

/** Call it before the nodes see the fault, and its answer after. */
export function narrate(fault: Fault, nodes: readonly ProtectedNode[]): () => ReplayEvent {
  const before = nodes.map((node) => ({ ...node }));
  return () => ({
    at: `${fault.time.toFixed(1)} h`,
    event: describe(fault, nodes[0].protection.hardware),
    verdicts: nodes.map((node, scheme) => {
      const silent = ` (silent with chance ${(node.silent - before[scheme].silent).toPrecision(3)})`;
      const changes = CHANGES.filter(([count]) => node[count] > before[scheme][count]);
      return (
        changes.map(([count, words]) => words + (count === 'uncorrectable' ? silent : '')).join(', ') || 'not seen'
      );
    }),
  });
}

function describe(fault: Fault, { modes, params }: Hardware): string {
  const span = (first: number, last: number): string => (first === last ? `${first}` : `${first}-${last}`);
  const isGapped = (count: number, first: number, last: number): boolean => count <= last - first;
  const rows = isGapped(fault.rowCount, fault.firstRow, fault.lastRow) ? `${fault.rowCount} rows in` : 'row';
  const columnCount = fault.wordCount(1);
  const columns = isGapped(columnCount, fault.firstColumn, fault.lastColumn) ? `${columnCount} columns in` : 'column';
  const banks = range(params.banks).filter(
    (bank) => (fault.bankMask >>> (bank % MASK_BANKS)) & (fault.highBankMask >>> Math.floor(bank / MASK_BANKS)) & 1,
  );
  const bankWords = banks.length > 2 ? span(0, params.banks - 1) : banks.join('+');
  return (
    `${fault.permanent ? 'permanent' : 'transient'} ${modes[fault.mode].name} fault: DIMM ${fault.dimm}, rank ${setBits(fault.rankMask).join('+')}, ` +
    `device ${fault.device}, bank ${bankWords}, ${rows} ${span(fault.firstRow, fault.lastRow)}, ` +
    `${columns} ${span(fault.firstColumn, fault.lastColumn)}, pin ${span(fault.firstPin, fault.firstPin + fault.pins - 1)}`
  );
}
