/** What a campaign's `code` means, in every model. docs/codes.md describes the constructions. */
import { z } from 'zod';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { range } from '../../../shared/numerics/arrays.js';
import { pow } from '../../../shared/numerics/power.js';
import { once } from '../../../shared/once.js';
import type { Codec, Construction } from './construction.js';
import { bch, bchSchema } from './constructions/bch.js';
import { crc, crcSchema } from './constructions/crc.js';
import { cyclic, cyclicSchema, matrix, matrixSchema } from './constructions/custom.js';
import { hamming, hammingSchema } from './constructions/hamming.js';
import { parity, paritySchema } from './constructions/parity.js';
import { reedSolomon, reedSolomonSchema } from './constructions/reed-solomon.js';
import { secded, secdedSchema } from './constructions/secded.js';
import { correctsSchema, patternTable, unityColumns } from './constructions/pattern-table.js';
import { Decoder, type CodeDecoder } from './decoder.js';
import { ballSize, mdsWeights, mostWords, patterns, power, quotient, silentShare } from './exact-shares.js';
import { refuseErasures } from './wide-matrix.js';

export const constructionSchema = z.discriminatedUnion('kind', [
  paritySchema,
  hammingSchema,
  secdedSchema,
  bchSchema,
  reedSolomonSchema,
  crcSchema,
  matrixSchema.extend({ corrects: correctsSchema.optional() }),
  cyclicSchema,
]);

type ConstructionSpec = z.output<typeof constructionSchema>;

const PRESETS = {
  'sec-136': { kind: 'hamming', dataBits: 128, t: 1, construction: 'sequential' },
  'secded-72': { kind: 'secded', dataBits: 64, t: 1, construction: 'hsiao' },
  'dected-533': { kind: 'bch', dataBits: 512, t: 2, extended: true },
  'chipkill-10': { kind: 'reed-solomon', n: 10, k: 8, symbolBits: 8, t: 1 },
  'chipkill-18': { kind: 'reed-solomon', n: 18, k: 16, symbolBits: 8, t: 1 },
  'chipkill-36': { kind: 'reed-solomon', n: 36, k: 32, symbolBits: 8, t: 1 },
  'double-chipkill-36': { kind: 'reed-solomon', n: 36, k: 32, symbolBits: 8, t: 2 },
  'pin-40': { kind: 'reed-solomon', n: 40, k: 32, symbolBits: 8, t: 4 },
  'ssc-dec-10': {
    kind: 'matrix',
    columns: unityColumns(),
    symbolBits: 8,
    t: 1,
    corrects: [{ symbols: 1 }, { bits: 2 }],
  },
} satisfies Record<string, ConstructionSpec>;

export const PRESET_NAMES = Object.keys(PRESETS) as (keyof typeof PRESETS)[];

export const codeSchema = z
  .union([z.enum(['none', ...PRESET_NAMES]), constructionSchema])
  .meta({ description: 'The error-correcting code: a preset or a construction.' });

export type CodeSpec = z.output<typeof codeSchema>;

/** Takes the place of a plugin's code in the settings that a model is given. */
export interface BoundCode {
  readonly kind: 'added';
  /** Its settings, so that two codes differ as data too. */
  readonly written: string;
  code(): Code;
}

export interface Code {
  /** Names the construction, on which the silent shares depend: "(72,64) Hsiao SEC-DED, t = 1". */
  readonly name: string;
  readonly symbolBits: number;
  readonly length: number;
  readonly dataSymbols: number;
  readonly corrects: number;
  /** Up to this many bad symbols are never accepted wrongly. */
  readonly detects: number;
  /** True for a plugin's decoder. It may correct more than `corrects`, or flip any symbols; its shares are measured. */
  readonly isAdded: boolean;
  /** True for Reed-Solomon codes: the shares are the same for any set of bad positions, and erasures can be filled. */
  readonly isMds: boolean;
  /** Whether the decoder takes erased positions. */
  readonly fillsErasures: boolean;
  /** True for a table of patterns, which also corrects some errors of more symbols than `corrects`. */
  readonly hasPatternTable: boolean;
  /** Whether the two shares below are exact for any number of errors. False with over 24 check bits, except for parity and Reed-Solomon. */
  readonly hasExactShares: boolean;
  /** They are exact for up to this many errors, and past it take the syndrome as uniform. May be costly. */
  readonly exactUpTo: number;
  /** A proven upper bound on `silentShare(errors)`, and equal to it where that is exact. */
  silentShareBound(errors: number): number;
  /**
   * The share of patterns of this many bad symbols that end as a wrong word with no alarm. Only Reed-Solomon codes
   * take `erasures`; `errors` then counts the bad symbols elsewhere.
   */
  silentShare(errors: number, erasures?: number): number;
  /** The part of `silentShare` in which the decoder sees no error at all. */
  undetectedShare(errors: number): number;
  /** The chance that a uniformly random word is accepted. */
  acceptedShare(erasures?: number): number;
  /** Where each data symbol sits in the codeword. */
  dataPositions(): readonly number[];
  /** Built at the first call, and then the same object. Keep it outside a trial loop. */
  decoder(): CodeDecoder;
  codec(): Pick<Codec, 'dataPositions' | 'checkPositions'>;
}

export interface BuiltInCode extends Code {
  /** The codeword that holds these `dataSymbols` symbols. */
  encode(data: ArrayLike<number>): Uint16Array;
  decoder(): Decoder;
  codec(): Codec;
}

/** Undefined for `none`. Cheap: tables are built when first used. */
export function buildCode(spec: Exclude<CodeSpec, 'none'>, path: CampaignPath): Code;
export function buildCode(spec: CodeSpec, path: CampaignPath): Code | undefined;
export function buildCode(given: CodeSpec | BoundCode, path: CampaignPath): Code | undefined {
  if (given === 'none') return undefined;
  return typeof given === 'object' && given.kind === 'added' ? given.code() : buildBuiltIn(given, path);
}

export function buildBuiltIn(given: Exclude<CodeSpec, 'none'>, path: CampaignPath): BuiltInCode {
  const spec: ConstructionSpec = typeof given === 'string' ? PRESETS[given] : given;
  const construction = construct(spec, path);
  const most = ('t' in spec && construction.tableSize === undefined ? spec.t : undefined) ?? construction.capacity;
  const corrects = ('maxCorrect' in spec ? spec.maxCorrect : undefined) ?? most;
  if (corrects > most) throw new InputError(`must be at most t, which is ${most}`, [...path, 'maxCorrect']);
  return assemble(construction, corrects, spec.kind === 'reed-solomon');
}

function construct(spec: ConstructionSpec, path: CampaignPath): Construction {
  switch (spec.kind) {
    case 'parity':
      return parity(spec, path);
    case 'hamming':
      return hamming(spec, path);
    case 'secded':
      return secded(spec, path);
    case 'bch':
      return bch(spec, path);
    case 'reed-solomon':
      return reedSolomon(spec, path);
    case 'crc':
      return crc(spec, path);
    case 'matrix':
      return spec.corrects ? patternTable(matrix({ ...spec, t: 0 }, path), spec.corrects, path) : matrix(spec, path);
    case 'cyclic':
      return cyclic(spec, path);
  }
}

function assemble(construction: Construction, corrects: number, isMds: boolean): BuiltInCode {
  const { symbolBits, length, dataSymbols } = construction;
  const [alphabet, checks] = [pow(2, symbolBits), length - dataSymbols];
  const codec = once(construction.codec);
  const radiusWith = (erasures: number): number => Math.min(corrects, (checks - erasures) >> 1);
  return {
    name: `${construction.name}, t = ${corrects}`,
    symbolBits,
    length,
    dataSymbols,
    corrects,
    get detects() {
      return construction.distance() - 1 - corrects;
    },
    isAdded: false,
    isMds,
    hasPatternTable: construction.tableSize !== undefined,
    fillsErasures: isMds || (symbolBits === 1 && construction.tableSize === undefined),
    hasExactShares: construction.weights !== undefined,
    dataPositions: () => codec().dataPositions,
    get exactUpTo() {
      if (construction.tableSize !== undefined) return corrects;
      return construction.weights ? Infinity : knownWeights(construction) - corrects;
    },
    silentShareBound(errors) {
      if (construction.tableSize !== undefined) return Number(errors > corrects);
      const known = knownWeights(construction);
      if (errors + corrects <= known) return shareWithin(construction, corrects, errors);
      const weights = (weight: number): bigint => {
        if (weight < construction.distance() || (construction.isEven && weight % 2 === 1)) return 0n;
        const counted = weight <= known ? construction.lowWeights?.count(weight) : undefined;
        return counted ?? mostWords(length, alphabet, construction.distance(), weight);
      };
      return Math.min(1, silentShare({ length, alphabet, corrects, weights }, errors));
    },
    silentShare(errors, erasures = 0) {
      if (erasures === 0) return shareWithin(construction, corrects, errors);
      if (symbolBits === 1) throw new RangeError('a binary code has no exact shares with erasures');
      if (!isMds) refuseErasures();
      if (erasures > checks) return 0;
      const weights = mdsWeights(length - erasures, checks - erasures, alphabet);
      return silentShare({ length: length - erasures, alphabet, corrects: radiusWith(erasures), weights }, errors);
    },
    undetectedShare: (errors) => shareWithin(construction, 0, errors),
    acceptedShare(erasures = 0) {
      if (construction.tableSize !== undefined) return tableShare(construction, corrects);
      if (erasures > checks) return 0;
      return quotient(ballSize(length - erasures, alphabet, radiusWith(erasures)), power(alphabet, checks - erasures));
    },
    encode(data) {
      const word = new Uint16Array(length);
      codec().dataPositions.forEach((position, index) => (word[position] = data[index]));
      codec().fillChecks(word);
      return word;
    },
    decoder: once(() => new Decoder(construction, codec(), corrects)),
    codec,
  };
}

/** The heaviest weight up to which the number of codewords is known. */
function knownWeights(construction: Construction): number {
  const { weights, lowWeights, length } = construction;
  return weights || lowWeights?.most === length
    ? Infinity
    : Math.max(lowWeights?.most ?? 0, construction.distance() - 1);
}

/** The share of patterns within `radius` of a wrong codeword. */
function shareWithin(construction: Construction, radius: number, errors: number): number {
  const { length, symbolBits, dataSymbols, isEven = false } = construction;
  const alphabet = pow(2, symbolBits);
  if (errors + radius < construction.distance()) return 0;
  if (construction.tableSize !== undefined) return tableShare(construction, radius);
  const weights = construction.weights ?? construction.lowWeights?.count;
  if (weights && errors + radius <= knownWeights(construction))
    return silentShare({ length, alphabet, corrects: radius, weights }, errors);
  // In a code of even words, the syndrome tells the parity of the error and is uniform only in its other bits.
  const reachable = range(radius + 1).filter((weight) => !isEven || (weight + errors) % 2 === 0);
  const accepted = reachable.reduce((total, weight) => total + patterns(length, alphabet, weight), 0n);
  return quotient(accepted, power(alphabet, length - dataSymbols - Number(isEven)));
}

/** The share of all syndromes that a table of patterns accepts. */
function tableShare({ tableSize = 0, length, dataSymbols, symbolBits }: Construction, radius: number): number {
  return (1 + (radius > 0 ? tableSize : 0)) / pow(2, (length - dataSymbols) * symbolBits);
}
