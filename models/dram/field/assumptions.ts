import { usesCache } from './repair/repairs.js';
import { MOST_LATE_FAULTS } from './sampling/to-failure.js';
import type { Params, Scheme } from './schema.js';

const RATE_SOURCES = {
  cielo: 'Fault rates are the DDR3 table of Kim and Erez 2016 (cielo).',
  jaguar: 'Fault rates are the DDR2 field study of Sridharan and Liberty 2012 (jaguar).',
  'hopper-approx': 'Fault rates are an approximation: the cielo mix scaled to 10 FIT transient and 13 FIT permanent.',
};

const EXTENTS = {
  full: 'Extents are full: a fault spoils the whole row, column, bank or device that its mode names, the worst case.',
  subarray: 'Extents are subarray: fitted to the repair results of Kim and Erez 2016, not measured.',
};

export function assumptionsOf(params: Params, schemes: readonly Scheme[], metrics: readonly string[]): string[] {
  const any = (test: (scheme: Scheme) => unknown): boolean => schemes.some(test);
  const splits = metrics.some((metric) => /due|sdc/i.test(metric));
  return [
    typeof params.rates === 'string' && RATE_SOURCES[params.rates],
    EXTENTS[params.extents],
    'Every live fault is active and is read, which is pessimistic.',
    params.variation &&
      params.variation.cv > 0 &&
      'Device rates are lognormal; their spread (cv) is assumed, not measured.',
    any(({ scrub }) => scrub === 'immediate') &&
      'Under scrub: immediate, a transient fault is gone as soon as it is judged.',
    splits &&
      any(({ sdcModel }) => sdcModel === 'expected') &&
      'A UE is split into DUE and SDC by one read of its worst codeword, with random error values.',
    any(({ onDieEcc }) => onDieEcc) &&
      'On-die ECC corrects one bit in 128, and a fault that it hides triggers no repair or swap.',
    any(({ repair }) => repair?.kind === 'ppr') &&
      'Post-package repair has one spare row per bank group, and group = bank mod groups.',
    any(({ repair }) => usesCache(repair)) &&
      'The address order and set hash of locked cache lines are assumed; the papers give none.',
    any(({ replacement }) => replacement !== 'never') &&
      'A swap is instant, and a silent corruption triggers it as a detected error does.',
    metrics.includes('mttfHours') &&
      `A node is followed for at most horizonYears, or ${MOST_LATE_FAULTS} faults past its service life.`,
  ].filter((sentence) => typeof sentence === 'string');
}
