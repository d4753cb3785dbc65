/** Every input that moves the answer, whether it was written or left to its default. */
import { warning } from '../../../shared/declare.js';
import type { Note } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { describeLayers, layerNotes } from '../../parts/access/describe.js';
import { NAMED_SCHEMES } from '../../parts/access/presets.js';
import { countingWarning } from '../../parts/codes/added/notes.js';
import { faultAssumptions } from '../../parts/dram/assumptions.js';
import { gigabitsOf } from '../../parts/dram/geometry.js';
import type { Hardware } from '../../parts/dram/hardware.js';
import { isOrganisation, ORGANISATIONS } from '../../parts/dram/organisations.js';
import { Mode, modeOf } from '../../parts/dram/rates.js';
import { generationOf } from './fault-rates.js';
import { idleParams, idleSettings } from './idle-settings.js';
import type { FieldProtection } from './protection.js';
import { repairAssumption } from './repair/repairs.js';
import type { Params, Scheme, WrittenParams } from './schema.js';

export function assumptionsOf(
  written: WrittenParams,
  protections: readonly FieldProtection[],
  names: readonly string[],
  metrics: readonly string[],
): Note[] {
  const [{ hardware }] = protections;
  const any = (test: (scheme: Scheme) => unknown): boolean => protections.some(({ scheme }) => test(scheme));
  const notes = [
    ...systemAssumptions(hardware.params, metrics),
    ...rateAssumptions(written, hardware),
    ...faultAssumptions(hardware.params),
    ...protections.flatMap((protection, index) => schemeAssumptions(protection, names[index], metrics)),
    any(({ scrub }) => scrub === 'immediate') &&
      'Under scrub: immediate, a transient fault is gone as soon as it is judged.',
    any(({ verdict }) => verdict === 'drawn') &&
      'Under verdict: drawn, one access is read for each set of faults that meet, and each covered bit flips half the time. More reads of a fault would fail more often. Errors lie in that access alone, not in the rest of an on-die word.',
    any(({ faultsimQuirks }) => faultsimQuirks) &&
      "A scheme with faultsimQuirks repeats FaultSim's mistakes in scrubbing and counting; do not publish it as a model of real hardware.",
    any(({ onDieEcc }) => onDieEcc) &&
      'A fault that on-die ECC hides triggers no repair or swap, and so counts against coverage.',
    any(({ replacement }) => replacement !== 'never') &&
      'A swap is instant, replaces the whole module, and is triggered by a silent corruption as by a detected error.',
    metrics.some((metric) => metric.endsWith('PerYear')) &&
      'A rate per year is the mean over the service life; it is lower at first where faults must pile up.',
    ...idleParams(written, hardware, protections, metrics),
    ...protections.flatMap((protection, index) => idleSettings(protection, names[index])),
  ];
  return [...new Set(notes)];
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function systemAssumptions(params: Params, metrics: readonly string[]): Note[] {
  const { dimms, subchannels = 1, ranks, devices, width, banks, years, nodes, preset } = params;
  const inModule = `${subchannels > 1 ? `${subchannels} subchannels of ` : ''}${counted(ranks, 'rank')}`;
  const device = `${Number(gigabitsOf(params).toPrecision(3))} Gb, ${counted(banks, 'bank')}`;
  const fleet = metrics.some((metric) => metric.startsWith('fleet')) ? ` The fleet has ${counted(nodes, 'node')}.` : '';
  const unverified = isOrganisation(preset) && ORGANISATIONS[preset].unverified;
  return [
    `A node has ${counted(dimms, 'module')} (dimms) of ${inModule} of ${counted(devices, `x${width} device`)} (${device}), and serves ${counted(years, 'year')}.${fleet}`,
    preset === 'ddr5' && 'Under preset: ddr5, each of the dimms is one 40-bit subchannel.',
    unverified && `Under preset: ${preset}, ${unverified}.`,
  ];
}

function rateAssumptions(written: WrittenParams, { modes, params, hasWrongAddresses }: Hardware<Params>): Note[] {
  const fit = Number(sum(modes.map(({ transient, permanent }) => transient + permanent)).toPrecision(4));
  const scaled = params.scale === 1 ? '' : `, times a scale of ${params.scale}`;
  const isJungErez = written.rates === 'jung-erez';
  const total = params.totalFit === undefined ? 'totalFit: components' : `rescaled to totalFit: ${params.totalFit}`;
  const isMeasured = generationOf(written) === 'ddr4' && params.width === 4;
  return [
    `A device has ${fit} FIT${isJungErez || params.totalFit ? ` (${total})` : ''}${scaled}.`,
    isJungErez && 'Fault classes and rates are those of Jung and Erez 2023, traced from logs of x4 DDR4 devices.',
    isJungErez &&
      !isMeasured &&
      'For these devices the rates are a projection from DDR4, by counting circuit blocks; no field study measured them.',
    typeof written.rates === 'string' &&
      !isJungErez &&
      written.preset !== undefined &&
      `The ${written.rates} rates were not measured on ${written.preset}, and each of their faults wider than a bit takes all pins; rates: jung-erez does not.`,
    hasWrongAddresses &&
      'A fault marked wrongAddress returns a valid word of its device, which only a layer with coversAddress notices.',
    !params.variation &&
      'Every device has the same rates. Field studies find a few far worse, which variation adds, and which can multiply UEs tenfold.',
  ];
}

function schemeAssumptions(protection: FieldProtection, name: string, metrics: readonly string[]): Note[] {
  const { accesses, code, scheme, written, hardware } = protection;
  const plain = `${code?.name ?? 'no code'}${scheme.onDieEcc ? '; on-die ECC that corrects one bit in 128' : ''}`;
  const codes = accesses ? describeLayers(accesses.access.layers) : plain;
  const { lockstep } = protection.layout;
  const upkeep = `scrub: ${scheme.scrub}, repair: ${scheme.repair?.kind ?? 'none'}, replacement: ${scheme.replacement}`;
  return [
    `Scheme "${name}": ${codes}${lockstep > 1 ? `; ${lockstep} DIMMs in lockstep` : ''}; verdict: ${scheme.verdict ?? 'worst'}, ${upkeep}.`,
    written.preset && NAMED_SCHEMES[written.preset].caveat,
    ...(accesses ? layerNotes(name, accesses.access.layers) : layoutAssumptions(protection, hardware.params)),
    ...addedCodeNotes(protection),
    repairAssumption(scheme.repair, hardware.params),
    ...(metrics.some((metric) => /due|sdc/i.test(metric)) ? splitAssumptions(protection, name, metrics) : []),
  ];
}

function addedCodeNotes({ accesses, code, scheme }: FieldProtection): Note[] {
  if (scheme.verdict === 'drawn') return [];
  const codes = accesses ? accesses.access.layers.map((layer) => layer.code) : code ? [code] : [];
  return codes.map((each) => each.isAdded && countingWarning(each, 'Without verdict: drawn'));
}

function layoutAssumptions({ code, layout }: FieldProtection, params: Params): Note[] {
  if (!code) return [];
  const spare = layout.symbol === 'bit' ? layout.beats * params.devices * params.width - code.length : 0;
  return [
    layout.symbol === 'pin' && `Each symbol of ${code.name} is one pin over ${code.symbolBits} beats.`,
    spare > 0 && `${code.name} leaves ${spare} bits of its ${layout.beats} beats spare; faults there count against it.`,
  ];
}

function splitAssumptions(protection: FieldProtection, name: string, metrics: readonly string[]): Note[] {
  const { code, scheme, layout, accesses, hardware } = protection;
  if (!code) return [];
  const isDecoded = scheme.sdcModel !== 'worstCase';
  const ofMatrix =
    isDecoded && code.symbolBits === 1 && `The silent share is that of ${code.name}; another check matrix will differ.`;
  if (scheme.verdict === 'drawn') return [ofMatrix];
  const { burst } = hardware.params;
  const words = accesses?.outer?.map.words ?? Math.floor(burst / layout.lockstep / layout.beats);
  const spoilsLines = hardware.kinds
    .map(modeOf)
    .some((mode) => (hardware.hasFieldStudyModes ? mode >= Mode.row : hardware.modes[mode].beats === burst));
  return [
    isDecoded
      ? 'Under verdict: worst, a UE is split into DUE and SDC by one read of its worst codeword, with random error values.'
      : 'Under sdcModel: worstCase, every UE with more bad symbols than the code is sure to detect is silent.',
    ofMatrix,
    isDecoded &&
      words > 1 &&
      spoilsLines &&
      metrics.some((metric) => /sdc/i.test(metric)) &&
      warning(
        'Under verdict: worst, SDC is judged on one codeword. A real read is a line of several, and a DUE in any of them flags it, so SDC is overstated: up to thousands of times for faults that spoil whole lines. verdict: drawn judges the whole line.',
      ),
    scheme.detect !== undefined &&
      scheme.detect > code.detects &&
      warning(
        `Scheme "${name}" is credited with detecting ${scheme.detect} bad symbols (detect), but ${code.name} guarantees only ${code.detects}. The credit overrides the decoder, so SDC is understated.`,
      ),
    scheme.sdcModel === 'expected' &&
      !code.hasExactShares &&
      !code.isAdded &&
      `The silent share of ${code.name} takes its syndromes as uniform; verdict: drawn does not.`,
  ];
}
