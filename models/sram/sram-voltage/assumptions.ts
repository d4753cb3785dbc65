import type { Note } from '../../../shared/model.js';
import { C1_ASSUMPTION, CELL_VOLTAGE_MV } from '../../parts/sram/cells.js';
import type { Design } from './design.js';
import { supplyVoltage, VMIN_METRICS } from './metrics.js';
import type { Params, Scheme } from './schema.js';

export function assumptionsOf(
  params: Params,
  schemes: readonly Scheme[],
  designs: readonly Design[],
  metrics: readonly string[],
): Note[] {
  const cells = schemes.map((scheme) => scheme.cell ?? params.cell);
  const curves = cells.map((cell) => (typeof cell === 'object' ? cell.curve : params.curve));
  const disables = (kind: string): boolean => schemes.some(({ disable }) => disable?.kind === kind);
  const findsVmin = metrics.some((metric) => VMIN_METRICS.includes(metric));
  const extrapolated = designs.some((design) => {
    const { span } = design.cell.curve;
    const supply = supplyVoltage(design);
    return span && (findsVmin || (params.cellFailure === undefined && (supply < span[0] || supply > span[1])));
  });
  const candidates: [boolean, string][] = [
    [true, 'Cells fail independently, and every fault is permanent and known from test.'],
    [
      curves.includes('dpcs'),
      "The voltage curve is illustrative: it is the table of Gottscho et al.'s DPCS, not a measurement of your cells.",
    ],
    [
      cells.some((cell) => typeof cell === 'string'),
      `Cells C1 to C6 are published at ${CELL_VOLTAGE_MV} mV only. At any other voltage they follow a shifted curve from another source, so those results are illustrative.`,
    ],
    [cells.includes('C1'), C1_ASSUMPTION],
    [extrapolated, 'Beyond the ends of a voltage table, its first and last segments are extended.'],
    [params.tagBits === 0, 'Tags never fail, and their area is not counted.'],
    [
      disables('word') || disables('bit-fix'),
      'The default limits of word disabling and bit-fix are those commonly quoted for Wilkerson et al. 2008.',
    ],
    [
      designs.some(({ lines }) => lines),
      'Spare rows and columns never fail, and are chosen optimally at each voltage.',
    ],
    [disables('bit-fix'), "The ways that hold bit-fix's patches never fail."],
  ];
  return candidates.filter(([holds]) => holds).map(([, sentence]) => sentence);
}
