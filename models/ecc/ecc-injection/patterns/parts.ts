/** Fits a pattern's parts to a line. */
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { binomialAtLeast } from '../../../../shared/numerics/discrete.js';
import type { Target } from '../target.js';
import { BadUnits } from './bad-units.js';
import { Burst } from './burst.js';
import { DistinctChips, Mix } from './combined.js';
import { neutronMix } from './neutron-mix.js';
import type { PatternPart } from './pattern.js';
import { RandomErrors, type WeightRange } from './random-errors.js';
import type { PartSpec } from './schema.js';
import { bitsOf, blocksOf, chipsOf, pinsOf, symbolsOf, wordsOf, type Units } from './units.js';

/** A block is drawn until it has `minFlips`, which must not take long. */
const LEAST_ACCEPTED = 1e-3;

export interface PatternContext {
  readonly target: Target;
  /** Conditions a bit error rate on the number of bits that flip. */
  readonly weights: WeightRange;
  readonly distinctChips: boolean;
}

/** `path` is where the part, or the list of parts, is written. */
export function buildPattern(given: PartSpec | PartSpec[], context: PatternContext, path: CampaignPath): PatternPart[] {
  const { soundChips, isWholeLine } = context.target;
  const specs = [given].flat();
  const pathOf = (index: number): CampaignPath => (Array.isArray(given) ? [...path, index] : path);
  const chips = range(soundChips);
  if (!context.distinctChips || (specs.length === 1 && specs[0].kind === 'mix'))
    return specs.map((spec, index) => buildPart(spec, context, chips, pathOf(index)));
  const refuse = (message: string): never => {
    throw new InputError(message, ['params', 'distinctChips']);
  };
  if (!isWholeLine) refuse('needs chips; set params.layout');
  if (specs.length > soundChips) refuse(`${specs.length} parts need as many chips, and there are ${soundChips}`);
  const spread = specs.find(({ kind }) => kind === 'bit-error-rate' || kind === 'mix' || kind === 'symbols');
  if (spread)
    refuse(`cannot place a part of kind ${spread.kind} in one chip; use block, or put the list inside the mix`);
  return [
    new DistinctChips(specs.map((spec, index) => chips.map((chip) => buildPart(spec, context, [chip], pathOf(index))))),
  ];
}

function buildPart(spec: PartSpec, context: PatternContext, chips: readonly number[], path: CampaignPath): PatternPart {
  const { target } = context;
  const { line, isWholeLine } = target;
  const refuse = (key: string, message: string): never => {
    throw new InputError(message, [...path, key]);
  };
  const requireRoom = (key: string, wanted: number, room: number, name: string): void => {
    if (wanted <= room) return;
    const inLine = context.distinctChips ? 'the one chip that distinctChips gives a part' : 'the line';
    const place = isWholeLine ? inLine : `a word of ${target.code?.name ?? 'a scheme with no code'}`;
    refuse(
      key,
      `${wanted} is more than the ${room} ${target.erasedChips > 0 ? 'unerased ' : ''}${name} in ${place}; lower it`,
    );
  };
  const bad = (units: Units, wanted: number, leastFlips: number): PatternPart => {
    requireRoom('count', wanted, units.count, units.name);
    return new BadUnits(units, wanted, leastFlips);
  };
  switch (spec.kind) {
    case 'bits':
    case 'stuck':
      return bad(bitsOf(line, chips), spec.count, Number(spec.kind === 'bits'));
    case 'symbols':
      return bad(symbolsOf(target), spec.count, 1);
    case 'burst':
      requireRoom('length', spec.length, chips.length * line.chipBits, 'bits');
      return new Burst(wordsOf(line, chips), spec.length);
    case 'bit-error-rate':
      return new RandomErrors(bitsOf(line, chips), spec.rate, context.weights);
    case 'mix':
      return new Mix(
        spec.of.map(({ weight, pattern }, index) => ({
          weight,
          parts: buildPattern(pattern, context, [...path, 'of', index, 'pattern']),
        })),
      );
    case 'hbm2-neutron':
      return neutronMix(line) ?? refuse('kind', 'needs 256 data bits from one die; set layout: hbm2e or hbm3');
  }
  if (!isWholeLine) refuse('kind', `a lone codeword has no ${spec.kind}s; set params.layout, such as ddr4-x4`);
  if (spec.kind !== 'block')
    return bad({ word: wordsOf, pin: pinsOf, chip: chipsOf }[spec.kind](line, chips), spec.count, Number(spec.nonZero));
  const { pins, beats, minFlips } = spec;
  if (pins > line.width) refuse('pins', `a chip has only ${line.width}; lower it`);
  if (beats > line.beats) refuse('beats', `the line has only ${line.beats}; lower it`);
  if (binomialAtLeast(minFlips, pins * beats, 0.5) < LEAST_ACCEPTED)
    refuse('minFlips', `a block of ${pins * beats} bits hardly ever flips that many; lower it`);
  return bad(blocksOf(line, chips, pins, beats), spec.count, minFlips);
}
