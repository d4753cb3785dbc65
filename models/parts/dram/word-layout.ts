import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { beatsOfBinaryWord } from '../codes/binary-fit.js';
import type { Code } from '../codes/code.js';
import type { Geometry } from './geometry.js';
import type { ProtectionSettings } from './schema.js';

/** The silent share of a longer word would take minutes to count. */
const MOST_WORD_BITS = 8192;

/** How a codeword lies over the devices. */
export interface WordLayout {
  /** Neighbouring DIMMs that work as one rank. */
  readonly lockstep: number;
  /** Aligned columns in a codeword. */
  readonly beats: number;
  readonly symbol: 'bit' | 'pin' | 'device';
}

/** `path` is the scheme's. */
export function layOut(
  code: Code | undefined,
  scheme: ProtectionSettings,
  geometry: Geometry,
  path: CampaignPath,
): WordLayout {
  const { devices, width } = geometry;
  const refuse = (reason: string): never => {
    throw new InputError(`this code does not fit ${devices} x${width} devices: ${reason}`, [...path, 'code']);
  };
  if (!code || code.symbolBits === 1) {
    const key = (['symbol', 'beats'] as const).find((each) => scheme[each] !== undefined);
    if (key) throw new InputError('only matters for a Reed-Solomon code', [...path, key]);
    return { lockstep: 1, beats: code ? beatsOfBits(code, geometry, refuse) : 1, symbol: 'bit' };
  }
  const hasOneForEachPin = code.length === devices * width && width > 1;
  const isByPin = scheme.symbol ? scheme.symbol === 'pin' : hasOneForEachPin;
  if (isByPin && code.length !== devices * width) refuse(`pin symbols need one pin for each of its ${code.length}`);
  const layout: WordLayout = isByPin
    ? { lockstep: 1, beats: code.symbolBits, symbol: 'pin' }
    : byDevice(code, geometry, refuse);
  const { beats = layout.beats } = scheme;
  if (beats % layout.beats !== 0)
    throw new InputError(`must be a multiple of the ${layout.beats} that one codeword takes`, [...path, 'beats']);
  return { ...layout, beats };
}

function beatsOfBits({ length }: Code, { devices, width }: Geometry, refuse: (reason: string) => never): number {
  if (length > MOST_WORD_BITS) refuse(`a binary codeword may have at most ${MOST_WORD_BITS} bits; lower dataBits`);
  return (
    beatsOfBinaryWord(length, devices, width) ??
    refuse(`its ${length} bits are no multiple of the rank's ${devices * width}; change devices or width`)
  );
}

function byDevice(code: Code, { dimms, devices, width }: Geometry, refuse: (reason: string) => never): WordLayout {
  const [lockstep, beats] = [code.length / devices, code.symbolBits / width];
  if (!Number.isInteger(lockstep)) {
    const others = devices === 10 && width === 4 ? 'use code: chipkill-10 or pin-40, or ' : '';
    refuse(`it needs one device for each of its ${code.length} symbols; ${others}set devices: ${code.length}`);
  }
  if (!Number.isInteger(beats)) refuse(`its ${code.symbolBits}-bit symbols are no multiple of the width; change width`);
  if (dimms % lockstep !== 0)
    refuse(`it spans ${lockstep} DIMMs in lockstep; make dimms (${dimms}) a multiple of ${lockstep}`);
  return { lockstep, beats, symbol: 'device' };
}
