/** Named schemes, and each organisation's own codes, as data over layers. */
import { range } from '../../../shared/numerics/arrays.js';
import type { CodeSpec } from '../codes/code.js';
import type { OrganisationName } from '../dram/organisations.js';
import type { LineShape } from './line.js';
import type { LayerSettings, SchemePreset } from './schema.js';

export interface NamedScheme {
  /** The chips that it is made for, to complete "it needs ...". */
  readonly needs: string;
  fits(shape: LineShape): boolean;
  outer(shape: LineShape): Omit<LayerSettings, 'scope'>;
  /** Replaces the organisation's on-die code; `none` where the scheme has a use for those check bits. */
  readonly onDie?: LayerSettings | 'none';
  /** What is recalled or chosen here, as a sentence. */
  readonly caveat?: string;
}

const reedSolomon = (n: number, k: number, t?: number): CodeSpec => ({ kind: 'reed-solomon', n, k, symbolBits: 8, t });
const DEVICE = { pins: 4, beats: 2 };
const PIN = { pins: 1, beats: 8 };

function madeFor(chips: number, width: number, outer: Omit<LayerSettings, 'scope'>): NamedScheme {
  return {
    needs: `${chips} x${width} device${chips > 1 ? 's' : ''}`,
    fits: (shape) => shape.chips === chips && shape.width === width,
    outer: () => outer,
  };
}

function onPins(pins: number, outer: Omit<LayerSettings, 'scope'>): NamedScheme {
  return {
    needs: `${pins} pins in all`,
    fits: ({ chips, width }) => chips * width === pins,
    outer: () => ({ symbol: PIN, ...outer }),
  };
}

function chipkill(accept?: LayerSettings['accept']): NamedScheme {
  return {
    needs: '10 or 18 x4 devices',
    fits: ({ chips, width }) => width === 4 && (chips === 10 || chips === 18),
    outer: ({ chips }) => ({ code: chips === 10 ? 'chipkill-10' : 'chipkill-18', symbol: DEVICE, accept }),
  };
}

const metadata = (bytes: number): NamedScheme =>
  onPins(40, { code: reedSolomon(40, 32 + bytes), retry: { erase: 'search', maxCorrect: 0 } });

/** 72 symbols of four pins and two beats, then four that each join the 17th beat of two devices. */
function duoCells(): [number, number, number][][] {
  const beatOf = (device: number, beat: number): [number, number, number][] =>
    range(4).map((pin) => [device, pin, beat]);
  return [
    ...range(8).flatMap((pair) =>
      range(9).map((device) => [...beatOf(device, 2 * pair), ...beatOf(device, 2 * pair + 1)]),
    ),
    ...range(4).map((pair) => [...beatOf(2 * pair, 16), ...beatOf(2 * pair + 1, 16)]),
  ];
}

const HBM3_CRC: CodeSpec = { kind: 'crc', dataBits: 256, width: 16, poly: 0x1021, init: 0, reflect: false, xorout: 0 };

export const NAMED_SCHEMES: Readonly<Record<SchemePreset, NamedScheme>> = {
  chipkill: chipkill(),
  'chipkill-history': chipkill({ devices: 1 }),
  'half-device': {
    needs: '9 or 18 x4 devices',
    fits: ({ chips, width }) => width === 4 && (chips === 9 || chips === 18),
    outer: ({ chips }) => ({ code: reedSolomon(2 * chips, 2 * chips - 2), symbol: { pins: 2, beats: 4 } }),
  },
  pin: {
    needs: '36 or 40 pins in all',
    fits: ({ chips, width }) => chips * width === 36 || chips * width === 40,
    outer: ({ chips, width }) => ({ code: reedSolomon(chips * width, 32), symbol: PIN }),
  },
  'bamboo-spc': onPins(66, { code: reedSolomon(66, 64) }),
  'bamboo-spc-tpd': onPins(68, { code: reedSolomon(68, 64, 1) }),
  'bamboo-qpc': onPins(72, { code: reedSolomon(72, 64), accept: { devices: 1, orSymbols: 2 } }),
  unity: { ...madeFor(10, 4, { code: 'ssc-dec-10', symbol: DEVICE }), onDie: 'none' },
  xed: {
    ...madeFor(9, 8, { code: reedSolomon(9, 8), symbol: { pins: 8, beats: 1 } }),
    onDie: { code: { kind: 'cyclic', dataBits: 64, generator: 0x107, t: 1 }, scope: 'device', onFail: 'erase' },
    caveat: "XED's on-die code is taken to be CRC-8 0x07, which is recalled and unverified.",
  },
  duo: {
    ...madeFor(9, 4, {
      code: reedSolomon(76, 64),
      symbol: { cells: duoCells() },
      retry: { erase: 'search', maxCorrect: 1 },
    }),
    onDie: 'none',
    caveat: "DUO corrects one symbol beside an erased device; its paper reaches two with the ninth device's parity.",
  },
  'metadata-1': metadata(1),
  'metadata-2': metadata(2),
  'metadata-3': metadata(3),
  'hbm3-crc': { ...madeFor(1, 34, { code: HBM3_CRC }), caveat: "HBM3's system CRC is assumed to be 0x1021." },
  'hbm3-secded': madeFor(1, 34, {
    code: { kind: 'secded', dataBits: 256, checkBits: 16, t: 1, construction: 'hsiao' },
  }),
};

/** The keys of the scheme that an organisation has when none is written. */
export const USUAL_SCHEMES: Readonly<Record<OrganisationName, { code: CodeSpec } | { preset: SchemePreset }>> = {
  'ddr4-x4': { code: 'chipkill-18' },
  'ddr4-x8': { code: 'secded-72' },
  'ddr5-10x4': { code: 'chipkill-10' },
  'ddr5-9x4': { preset: 'half-device' },
  'ddr5-5x8': { code: 'pin-40' },
  lpddr5: { code: 'none' },
  hbm2e: { code: 'secded-72' },
  hbm3: { preset: 'hbm3-crc' },
};

const BOUNDED_SEC: LayerSettings = {
  code: { kind: 'hamming', dataBits: 128, t: 1, construction: 'bounded' },
  scope: 'device',
};

export const ON_DIE_LAYERS: Readonly<Partial<Record<OrganisationName, LayerSettings>>> = {
  'ddr5-10x4': BOUNDED_SEC,
  'ddr5-9x4': BOUNDED_SEC,
  'ddr5-5x8': BOUNDED_SEC,
  lpddr5: BOUNDED_SEC,
  hbm2e: { code: { kind: 'secded', dataBits: 96, t: 1, construction: 'hsiao' }, scope: 'device' },
  hbm3: {
    code: { kind: 'reed-solomon', n: 19, k: 17, symbolBits: 16 },
    scope: 'device',
    symbol: { pins: 2, beats: 8 },
    onFail: 'flag',
  },
};
