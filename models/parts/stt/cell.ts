/** The physics of one STT-RAM cell. Currents are ratios to its critical switching current. */
import { z } from 'zod';
import { range } from '../../../shared/numerics/arrays.js';
import { normalCdf } from '../../../shared/numerics/normal.js';
import { square } from '../../../shared/numerics/power.js';

const ownCellSchema = z.strictObject({
  thermalStability: z.number().min(1).max(200).meta({ description: 'The energy barrier over kT, at 300 K.' }),
  criticalCurrentUa: z.number().positive().max(1e6).meta({ description: 'The switching current.', unit: 'µA' }),
  lowOhms: z.number().positive().max(1e9).meta({ description: 'The parallel resistance.', unit: 'ohms' }),
  highOhms: z.number().positive().max(1e9).meta({ description: 'The antiparallel resistance.', unit: 'ohms' }),
});

export type Cell = z.output<typeof ownCellSchema>;

/** From H. Wang 2017, "Architecting Memory Systems upon Highly Scaled Error-Prone Memory Technologies". */
const PRESETS = {
  '22nm': { thermalStability: 50, criticalCurrentUa: 75, lowOhms: 1500, highOhms: 3000 },
  '45nm': { thermalStability: 52, criticalCurrentUa: 170, lowOhms: 1000, highOhms: 2000 },
} satisfies Record<string, Cell>;

export const cellSchema = z.union([
  z.enum(['22nm', '45nm']),
  ownCellSchema.refine((cell) => cell.highOhms > cell.lowOhms, 'highOhms must be above lowOhms'),
]);

export const ROOM_KELVIN = 300;

/** The read currents among which the best is sought. */
export const READ_CURRENTS = range(701).map((step) => (100 + step) / 1000);

export function cellOf(spec: z.output<typeof cellSchema>): Cell {
  return typeof spec === 'string' ? PRESETS[spec] : spec;
}

/** Thermally activated flips in a time of `attempts` attempt periods. With no current, this is retention. */
export function flipHazard(stability: number, current: number, attempts: number): number {
  return attempts * Math.exp(-stability * Math.max(0, 1 - current));
}

/** The chance that a pulse of `relaxations` relaxation times fails to switch a macrospin. */
export function writeFailure(stability: number, current: number, relaxations: number): number {
  const overdrive = current - 1;
  if (overdrive <= 0) return 1;
  const growth = current * Math.expm1(2 * overdrive * relaxations) + overdrive;
  return -Math.expm1((-(square(Math.PI) / 4) * stability * overdrive) / growth);
}

/** A stand-in for circuit simulation: normal resistances and amplifier offset against a reference between the two. */
export function surrogateSenseError(cell: Cell, current: number, resistanceSigma: number, offsetMv: number): number {
  const { lowOhms, highOhms } = cell;
  const milliamps = (current * cell.criticalCurrentUa) / 1000;
  const reference = (2 * lowOhms * highOhms) / (lowOhms + highOhms);
  const misread = (ohms: number): number =>
    normalCdf((-Math.abs(ohms - reference) * milliamps) / Math.hypot(resistanceSigma * ohms * milliamps, offsetMv));
  return milliamps > 0 ? (misread(lowOhms) + misread(highOhms)) / 2 : 0.5;
}

/** A flipped cell that is also misread comes out right. */
export function bitErrorOf(flipped: number, senseError: number): number {
  return senseError * (1 - flipped) + (1 - senseError) * flipped;
}

/** The first of these currents with the least bit error. A `stride` above 1 scans coarsely, then around the best. */
export function bestReadCurrent(bitErrorAt: (current: number) => number, currents = READ_CURRENTS, stride = 1): number {
  const bestOf = (positions: readonly number[]): number => {
    const errors = positions.map((position) => bitErrorAt(currents[position]));
    return positions[errors.indexOf(Math.min(...errors))];
  };
  const all = range(currents.length);
  const rough = bestOf(all.filter((position) => position % stride === 0));
  return currents[bestOf(all.filter((position) => Math.abs(position - rough) < stride))];
}
