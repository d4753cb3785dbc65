/** Words for a replay. */
import type { ReplayEvent } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import type { ProtectedNode } from './protected-node.js';
import { MODES } from '../../parts/dram/rates.js';
import type { Fault } from '../../parts/dram/region.js';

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
    event: describe(fault),
    verdicts: nodes.map((node, scheme) => {
      const silent = ` (silent with chance ${(node.silent - before[scheme].silent).toPrecision(3)})`;
      const changes = CHANGES.filter(([count]) => node[count] > before[scheme][count]);
      return (
        changes.map(([count, words]) => words + (count === 'uncorrectable' ? silent : '')).join(', ') || 'not seen'
      );
    }),
  });
}

function describe(fault: Fault): string {
  const members = (mask: number): string =>
    range(32)
      .filter((bit) => (mask >>> bit) & 1)
      .join('+');
  const span = (first: number, last: number): string => (first === last ? `${first}` : `${first}-${last}`);
  const rows = fault.rowList.length > 0 ? `${fault.rowCount} rows in` : 'row';
  return (
    `${fault.permanent ? 'permanent' : 'transient'} ${MODES[fault.mode]} fault: DIMM ${fault.dimm}, rank ${members(fault.rankMask)}, ` +
    `device ${fault.device}, bank ${members(fault.bankMask)}, ${rows} ${span(fault.firstRow, fault.lastRow)}, ` +
    `column ${span(fault.firstColumn, fault.lastColumn)}`
  );
}
