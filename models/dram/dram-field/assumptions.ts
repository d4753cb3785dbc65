import type { Note } from '../../../shared/model.js';
import { faultAssumptions } from '../../parts/dram/assumptions.js';
import type { FieldProtection } from './protection.js';
import { usesCache } from './repair/repairs.js';
import type { FieldParams, Scheme } from './schema.js';

export function assumptionsOf(
  params: FieldParams,
  protections: readonly FieldProtection[],
  metrics: readonly string[],
): Note[] {
  const any = (test: (scheme: Scheme) => unknown): boolean => protections.some(({ scheme }) => test(scheme));
  const splits = metrics.some((metric) => /due|sdc/i.test(metric));
  return [
    ...faultAssumptions(params),
    params.preset === 'ddr5' &&
      'Under preset: ddr5, each of the dimms is one 40-bit subchannel. No built-in rate table was measured on DDR5.',
    any(({ scrub }) => scrub === 'immediate') &&
      'Under scrub: immediate, a transient fault is gone as soon as it is judged.',
    splits &&
      any(({ sdcModel }) => sdcModel !== 'worstCase') &&
      'A UE is split into DUE and SDC by one read of its worst codeword, with random error values.',
    ...protections.flatMap((protection) => codeAssumptions(protection, params, splits)),
    any(({ faultsimQuirks }) => faultsimQuirks) &&
      "A scheme with faultsimQuirks repeats FaultSim's mistakes in scrubbing and counting; do not publish it as a model of real hardware.",
    any(({ onDieEcc }) => onDieEcc) &&
      'On-die ECC corrects one bit in 128, and a fault that it hides triggers no repair or swap.',
    any(({ repair }) => repair?.kind === 'ppr') &&
      'Post-package repair has one spare row per bank group, and group = bank mod groups.',
    any(({ repair }) => usesCache(repair)) &&
      'The address order and set hash of locked cache lines are assumed; the papers give none.',
    any(({ replacement }) => replacement !== 'never') &&
      'A swap is instant, and a silent corruption triggers it as a detected error does.',
  ];
}

function codeAssumptions({ code, layout, scheme }: FieldProtection, params: FieldParams, splits: boolean): Note[] {
  if (!code) return [];
  const spare = layout.symbol === 'bit' ? layout.beats * params.devices * params.width - code.length : 0;
  const isDecoded = splits && scheme.sdcModel !== 'worstCase';
  return [
    layout.symbol === 'pin' && `Each symbol of ${code.name} is one pin over ${code.symbolBits} beats.`,
    spare > 0 && `${code.name} leaves ${spare} bits of its ${layout.beats} beats spare; faults there count against it.`,
    isDecoded &&
      layout.symbol === 'bit' &&
      `The silent share is that of ${code.name}; another check matrix will differ.`,
    isDecoded &&
      scheme.sdcModel === 'expected' &&
      !code.hasExactShares &&
      `The silent share of ${code.name} takes its syndromes as uniform; sdcModel: decode does not.`,
  ];
}
