/** Where each cell of a line sits in the codewords. */
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { beatsOfBinaryWord } from '../../parts/codes/binary-fit.js';
import type { Code } from '../../parts/codes/code.js';
import type { Line } from './line.js';
import type { Scheme } from './schema.js';

export interface WordMap {
  readonly symbol: 'bit' | 'chip' | 'pin';
  /** Of one codeword. The codewords of a line follow one another. */
  readonly beats: number;
  /** The most symbols of one codeword that one chip holds. */
  readonly symbolsPerChip: number;
  /** position x symbolBits + bit, for a beat counted from the codeword's first. Past the codeword, the bit is spare. */
  bitAt(chip: number, pin: number, beat: number): number;
}

export function mapWords(code: Code | undefined, line: Line, symbol: Scheme['symbol'], path: CampaignPath): WordMap {
  const { chips, width } = line;
  const refuse = (reason: string): never => {
    throw new InputError(`this code does not fit ${chips} x${width} chips and ${line.beats} beats: ${reason}`, [
      ...path,
      'code',
    ]);
  };
  const map = code && code.symbolBits > 1 ? mapSymbols(code, line, symbol, refuse) : mapBits(code, line, refuse);
  if (symbol && map.symbol === 'bit') throw new InputError('only a Reed-Solomon code has symbols', [...path, 'symbol']);
  if (line.beats % map.beats !== 0) refuse(`a codeword takes ${map.beats} beats; make beats a multiple of that`);
  return map;
}

function mapBits(code: Code | undefined, { chips, width }: Line, refuse: (reason: string) => never): WordMap {
  const length = code?.length ?? chips * width;
  const beats =
    beatsOfBinaryWord(length, chips, width) ??
    refuse(`its ${length} bits do not fill whole beats of ${chips * width}; change chips or width`);
  return {
    symbol: 'bit',
    beats,
    symbolsPerChip: beats * width,
    bitAt: (chip, pin, beat) => (beat * chips + chip) * width + pin,
  };
}

function mapSymbols(
  { length, symbolBits }: Code,
  { chips, width }: Line,
  symbol: Scheme['symbol'],
  refuse: (reason: string) => never,
): WordMap {
  const hasOneForEachPin = length === chips * width;
  if (symbol === 'pin' || (!symbol && hasOneForEachPin)) {
    if (!hasOneForEachPin) refuse(`pin symbols need one pin for each of its ${length} symbols`);
    return {
      symbol: 'pin',
      beats: symbolBits,
      symbolsPerChip: width,
      bitAt: (chip, pin, beat) => (chip * width + pin) * symbolBits + beat,
    };
  }
  if (length % chips !== 0) refuse(`its ${length} symbols are no multiple of the chips; set chips: ${length}`);
  const chipBits = (length / chips) * symbolBits;
  if (chipBits % width !== 0) refuse(`its ${chipBits} bits on each chip are no multiple of the width`);
  return {
    symbol: 'chip',
    beats: chipBits / width,
    symbolsPerChip: length / chips,
    bitAt: (chip, pin, beat) => chip * chipBits + beat * width + pin,
  };
}
