export interface Geometry {
  readonly dimms: number;
  /** Independent halves of a DDR5 module, each with `ranks` ranks; default 1. */
  readonly subchannels?: number;
  readonly ranks: number;
  readonly devices: number;
  readonly width: number;
  readonly banks: number;
  readonly rows: number;
  /** A column is one beat of a device. */
  readonly columns: number;
  /** The columns of one access. */
  readonly burst: number;
}

/** A fault's `rankMask` numbers these, one subchannel after another. */
export function ranksPerDimm({ ranks, subchannels = 1 }: Pick<Geometry, 'ranks' | 'subchannels'>): number {
  return ranks * subchannels;
}

/** Pins beyond the largest power of two carry checks. */
export function dataPinsOf(pins: number): number {
  return 1 << (31 - Math.clz32(pins));
}

/** Of a device's data. */
export function gigabitsOf({ banks, rows, columns, width }: Geometry): number {
  return (banks * rows * columns * dataPinsOf(width)) / 2 ** 30;
}
