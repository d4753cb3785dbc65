import type { Note } from '../../../shared/model.js';
import type { FaultProcess } from './hardware.js';

const RATE_SOURCES = {
  cielo: 'Fault rates are the DDR3 table of Kim and Erez 2016 (cielo).',
  jaguar: 'Fault rates are the DDR2 field study of Sridharan and Liberty 2012 (jaguar).',
  'hopper-approx': 'Fault rates are an approximation: the cielo mix scaled to 10 FIT transient and 13 FIT permanent.',
};

const EXTENTS = {
  full: 'Extents are full: a fault spoils the whole row, column, bank or device that its mode names, the worst case.',
  subarray: 'Extents are subarray: fitted to the repair results of Kim and Erez 2016, not measured.',
};

export function faultAssumptions(process: FaultProcess): Note[] {
  return [...arrivalAssumptions(process), 'Every live fault is active and is read, which is pessimistic.'];
}

export function arrivalAssumptions({ rates, extents, variation }: FaultProcess): Note[] {
  const { acceleration = 1, nodeFraction = 0, dimmFraction = 0 } = variation ?? {};
  return [
    typeof rates === 'string' && RATE_SOURCES[rates],
    (typeof rates === 'string' || !('classes' in rates)) && EXTENTS[extents],
    acceleration > 1 &&
      nodeFraction + dimmFraction > 0 &&
      `Under variation, a share ${nodeFraction} of nodes and ${dimmFraction} of other DIMMs are hot, and fail ${acceleration} times faster; the rest slow down to keep the mean. This is assumed, and can multiply UEs tenfold; acceleration: 1 turns it off.`,
    variation && variation.cv > 0 && 'Device rates are lognormal; their spread (cv) is assumed, not measured.',
  ];
}
