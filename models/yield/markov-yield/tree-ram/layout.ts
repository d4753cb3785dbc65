/** The areas of an H-tree of square leaves, and the mean faults that follow from them. */
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { pow, square } from '../../../../shared/numerics/power.js';
import type { FaultMeans } from '../ram/faults.js';
import type { TreeRam } from './schema.js';

const CM2_PER_UM2 = 1e-8;
/** Data and control wires beside the address. */
const OTHER_WIRES = 4;

export interface Layout {
  /** The rows, and columns, that a leaf needs. */
  readonly leafSize: number;
  readonly areaCm2: number;
  readonly leafMeans: FaultMeans;
  readonly interconnectMean: number;
}

export function layoutOf(treeRam: TreeRam, leaves: number, spares: number): Layout {
  const { addressBits, geometry, densities, calibration } = treeRam;
  const depth = Math.log2(leaves);
  const lineBits = (addressBits - depth) / 2;
  const leafSize = pow(2, lineBits);
  const cellSide = Math.sqrt(geometry.cellArea);
  const arraySide = (leafSize + spares) * cellSide;
  const buffers = geometry.addressLatchArea * lineBits + geometry.dataLatchArea;
  const width = arraySide + (geometry.rowDecoderPitch + geometry.spareDecoderPitch) * lineBits;
  const height = arraySide + geometry.columnDecoderPitch * lineBits + geometry.senseAmplifierDepth;
  const leafSide = Math.sqrt(width * height + buffers + geometry.controlArea);

  const wires = addressBits - lineBits + OTHER_WIRES;
  const busWidth = geometry.busPitch * wires;
  const inputs = geometry.addressLatchArea * wires + geometry.dataLatchArea;
  const perSide = Math.sqrt(leaves);
  const branches = sum(range(Math.max(0, depth / 2 - 1)).map((level) => pow(2, depth - 3 - level)));
  const busLength = leaves === 1 ? 0 : (leafSide / 2) * (leaves / 2 + perSide / 2 + 6 * branches);
  const interconnect =
    densities.bus * busWidth * busLength +
    densities.switch * (leaves - 1) * calibration.switchArea +
    densities.inputBuffer * inputs;

  const cells = square(arraySide) * CM2_PER_UM2;
  const lines = calibration.lineShare * cells;
  const peripheral = calibration.peripheralShare * CM2_PER_UM2;
  const decoder = peripheral * lineBits * cellSide;
  const rowDecoders = decoder * (geometry.rowDecoderPitch * (leafSize + spares) + geometry.spareDecoderPitch * spares);
  const columnDecoder = decoder * geometry.columnDecoderPitch * leafSize;
  const spareDecoder = decoder * geometry.columnDecoderPitch * spares;
  const amplifiers = peripheral * geometry.senseAmplifierDepth * arraySide;
  const onColumns = (line: number, standard: number, spare: number, amplifier: number): number =>
    lines * line + columnDecoder * standard + spareDecoder * spare + amplifiers * amplifier;
  return {
    leafSize,
    areaCm2: (square(perSide * leafSide + (perSide - 1) * busWidth) + inputs) * CM2_PER_UM2,
    interconnectMean: interconnect * CM2_PER_UM2,
    leafMeans: {
      cell: cells * densities.cell,
      twoCellsInRow: cells * densities.twoCellsInRow,
      twoCellsInColumn: cells * densities.twoCellsInColumn,
      row: lines * densities.wordLine + rowDecoders * densities.rowDecoder,
      twoRows: lines * densities.wordLineDouble + rowDecoders * densities.rowDecoderDouble,
      column: onColumns(
        densities.bitLine,
        densities.columnDecoder,
        densities.spareColumnDecoder,
        densities.senseAmplifier,
      ),
      twoColumns: onColumns(
        densities.bitLineDouble,
        densities.columnDecoderDouble,
        densities.spareColumnDecoderDouble,
        densities.senseAmplifierDouble,
      ),
      chipKill: (buffers * densities.buffer + geometry.controlArea * densities.control) * CM2_PER_UM2,
    },
  };
}
