import { warning } from '../../../shared/declare.js';
import type { Note } from '../../../shared/model.js';
import { Defaults } from '../../parts/defaults.js';
import { C1_ASSUMPTION, CELL_VOLTAGE_MV } from '../../parts/sram/cells.js';
import type { CacheDesign } from './design.js';
import { applies, supplyVoltage, VMIN_METRICS } from './metrics.js';
import { paramsSchema, type Params, type WrittenScheme } from './schema.js';

export function assumptionsOf(
  params: Params,
  schemes: readonly (WrittenScheme & { name: string })[],
  designs: readonly CacheDesign[],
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
  const defaults = new Defaults(params, paramsSchema.parse({}));
  const asks = (...names: string[]): boolean => names.some((name) => metrics.includes(name));
  const hasLines = designs.some(({ lines }) => lines);
  const atSupply = metrics.some((metric) => !VMIN_METRICS.includes(metric)) && params.cellFailure === undefined;
  return [
    'Cells fail independently, and every fault is permanent and known from test.',
    defaults.stillAt(['sets', 'ways', params.cellFailure === undefined && 'dieSigmaMv']),
    atSupply &&
      params.voltageMv === undefined &&
      `Yield and capacity are taken at ${CELL_VOLTAGE_MV} mV; set voltageMv.`,
    asks('vminAtYieldMv', 'cellFailureAtYield') && `The yield target is ${params.yieldTarget}.`,
    curves.includes('dpcs') &&
      "The voltage curve is illustrative: it is the table of Gottscho et al.'s DPCS, not a measurement of your cells.",
    cells.some((cell) => typeof cell === 'string') &&
      `Cells C1 to C6 are published at ${CELL_VOLTAGE_MV} mV only. At any other voltage they follow a shifted curve from another source, so those results are illustrative.`,
    cells.includes('C1') && C1_ASSUMPTION,
    extrapolated && 'Beyond the ends of a voltage table, its first and last segments are extended.',
    params.tagBits === 0 && 'Tags never fail, and their area is not counted.',
    (disables('word') || disables('bit-fix')) &&
      'The default limits of word disabling and bit-fix are those commonly quoted for Wilkerson et al. 2008.',
    hasLines && 'Spare rows and columns never fail, and are chosen optimally at each voltage.',
    disables('bit-fix') && "The ways that hold bit-fix's patches never fail.",
    !hasLines && defaults.changedInVain(['entriesPerRow'], 'no scheme has spare rows or columns'),
    schemes.every(({ cell }) => cell) && defaults.changedInVain(['cell'], 'every scheme has a cell of its own'),
    ...designs.flatMap((design, index) => schemeNotes(schemes[index].name, design, metrics)),
  ];
}

function schemeNotes(name: string, design: CacheDesign, metrics: readonly string[]): Note[] {
  const leftOut = metrics.filter((metric) => !applies(design, metric));
  return [
    design.minCapacity > 0 &&
      !design.division.switchesOff &&
      warning(`minCapacity of "${name}" has no effect, since that scheme switches nothing off.`),
    design.added &&
      `"${name}" is a plugin's scheme, for which no closed form holds, so it is sampled` +
        (leftOut.length > 0 ? ` and has no ${leftOut.join(', ')}.` : '.'),
  ];
}
