/**
 * The component faults of Jung and Erez (MICRO 2023), as their simulator DRAM_FAULT_SIM carries them: the mean of three
 * vendors in FIT per 16 Gb, 16-bank x4 DDR4 device, with look-alike classes merged.
 */
import type { FaultClass, FaultExtent } from './fault-classes.js';

/** LPDDR5 counts as ddr5. */
export type Generation = 'ddr4' | 'ddr5' | 'hbm';

/** Their simulator rescales every device to this, so that only the mix of classes changes. */
export const JUNG_EREZ_TOTAL_FIT = 93.8;

export function jungErezClasses(generation: Generation): FaultClass[] {
  const pins = (ddr4: number, ddr5: number, hbm: number): number => ({ ddr4, ddr5, hbm })[generation];
  // On DDR4 some decoders serve both halves of a bank.
  const inBothHalves = (rows: string): string => (generation === 'ddr4' ? `${rows} + top` : rows);
  const wholeRows = { columns: 'all', beats: 'all' } as const;
  const everything = { ...wholeRows, rows: 'all', pins: 'all' } as const;
  const selectMany = { rows: 16384, columns: 'all', pins: 'all' } as const;
  const bankControl = { rows: 'all', columns: 'pair', banks: 'pair', beats: 'all' } as const;
  const entry = (
    name: string,
    [permanent, transient, scales]: [number, number, FaultClass['scales']?],
    extent: FaultExtent,
    ...variants: NonNullable<FaultClass['variants']>
  ): FaultClass => ({ name, permanent, transient, scales, ...extent, variants });
  return [
    entry('cell', [39.34, 25.14, 'capacity'], {}),
    entry('senseAmp', [1.955, 4.391, 'capacity'], { rows: 2048 }),
    entry(
      'wordline',
      [7.156, 0.919, 'capacity'],
      { ...wholeRows, pins: pins(1, 1, 2) },
      { share: 0.027, pins: 'all', rows: 1024 },
    ),
    entry('wordlinePair', [1.485, 0.139, 'capacity'], { ...wholeRows, rows: inBothHalves('1'), pins: pins(1, 2, 4) }),
    entry(
      'driver',
      [0.585, 0.206, 'capacity'],
      { ...wholeRows, rows: 1024, pins: pins(1, 1, 4) },
      { share: 0.19, pins: 'all' },
    ),
    entry('driverPair', [0.472, 0.152, 'capacity'], { ...wholeRows, rows: inBothHalves('1024'), pins: pins(1, 2, 4) }),
    entry(
      'rowSelect',
      [0.304, 1.632, 'banks'],
      { ...wholeRows, rows: inBothHalves('some 10-15'), pins: pins(1, 1, 4) },
      { share: 0.031, pins: 'all' },
    ),
    entry(
      'rowDecoder',
      [0.165, 0.176, 'banks'],
      { ...wholeRows, rows: inBothHalves('1024 + any 10-14') },
      { share: 0.18, pins: 2 },
    ),
    entry('select', [0.938, 3.469, 'banks'], { rows: 16384 }),
    entry('selectPair', [0.342, 6.7, 'banks'], { rows: 16384, columns: 'pair' }),
    entry('selectMany', [0.393, 0.309, 'banks'], selectMany),
    entry('selectMany', [0.057, 0], selectMany),
    entry('columnDecoder', [0.008, 0.87, 'banks'], { rows: 16384, beats: 'all' }, { share: 0.395, pins: 'all' }),
    entry(
      'columnDecoderPair',
      [0.027, 0.293, 'banks'],
      { rows: 16384, beats: 'all' },
      { share: 0.085, pins: 'all', columns: 'pair' },
    ),
    entry('bankControl', [0.084, 0, 'banks'], bankControl),
    entry('bankControl', [0.041, 0], bankControl),
    entry('bank', [0.152, 0.157, 'banks'], everything),
    entry('bank', [0.016, 0.003], everything),
    entry('multiBank', [0.157, 0.182], { ...everything, banks: 'all' }),
    ...(generation === 'hbm'
      ? []
      : [entry('multiRank', [0.987, 0.184], { ...everything, banks: 'all', ranks: 'all', pins: 4 })]),
  ];
}
