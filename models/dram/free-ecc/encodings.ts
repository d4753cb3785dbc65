/** The ways in which a 64 B line can be compressed: a base with narrow differences (Pekhimenko et al.'s BDI). */
import { BLOCK_BYTES } from '../../parts/dram/bit-upsets.js';

export const ENCODING_NAMES = [
  ...['zero', 'repeat', 'B8D1', 'B8D1I', 'B4D1'],
  ...['B4D1I', 'B8D2', 'B8D2I'],
  ...['B2D1', 'B4D2', 'B4D2I', 'B2D1I', 'B8D4', 'B8D4I'],
  'raw',
] as const;

export type EncodingName = (typeof ENCODING_NAMES)[number];

export const Group = { Small: 0, Medium: 1, Large: 2, Raw: 3 } as const;

export interface Encoding {
  readonly name: EncodingName;
  readonly valueBytes: number;
  readonly deltaBytes: number;
  /** A bit for each value, set where its difference is from zero and not from the base. */
  readonly maskBytes: number;
  readonly length: number;
  readonly group: number;
}

const SHAPES: Partial<Record<EncodingName, [valueBytes: number, deltaBytes: number]>> = {
  zero: [0, 0],
  repeat: [8, 0],
  raw: [BLOCK_BYTES, 0],
};

export const ENCODINGS: readonly Encoding[] = ENCODING_NAMES.map((name) => {
  const [valueBytes, deltaBytes] = SHAPES[name] ?? [Number(name[1]), Number(name[3])];
  const maskBytes = name.endsWith('I') ? 8 / valueBytes : 0;
  const length = valueBytes === 0 ? 0 : valueBytes + deltaBytes * (BLOCK_BYTES / valueBytes - 1) + maskBytes;
  const group = [20, 32, BLOCK_BYTES - 1, BLOCK_BYTES].findIndex((most) => length <= most);
  return { name, valueBytes, deltaBytes, maskBytes, length, group };
});

export const ZERO = ENCODING_NAMES.indexOf('zero');
export const RAW = ENCODING_NAMES.indexOf('raw');

export const LENGTHS = Uint8Array.from(ENCODINGS, ({ length }) => length);
export const GROUPS = Uint8Array.from(ENCODINGS, ({ group }) => group);

/** Of (72,64), with the last one padded with zeros. */
export function wordsIn(bytes: number): number {
  return (bytes + 7) >> 3;
}
