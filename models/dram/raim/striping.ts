/** How a RAIM-3 line lies over the channels. */
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { isPowerOfTwo } from '../../../shared/numerics/bits.js';
import { LINE_BYTES } from '../../parts/cache/geometry.js';
import type { Params, Raim3 } from './schema.js';

export function lineBytesOf({ lineBytes }: Raim3, { dataChannels }: Params): number {
  return lineBytes ?? LINE_BYTES * dataChannels;
}

/** The columns that a line takes in each channel. */
export function beatsOf(scheme: Raim3, params: Params): number {
  return (params.burst * lineBytesOf(scheme, params)) / (LINE_BYTES * params.dataChannels);
}

export function checkStriping(scheme: Raim3, params: Params, hasTraffic: boolean, path: CampaignPath): void {
  const { dataChannels, columns, llc } = params;
  if (!isPowerOfTwo(dataChannels)) {
    const message = `RAIM-3 cannot cut a line into ${dataChannels} equal parts; make dataChannels a power of two, or use raim-5`;
    throw new InputError(message, [...path, 'kind']);
  }
  const lineBytes = lineBytesOf(scheme, params);
  const beats = beatsOf(scheme, params);
  if (!isPowerOfTwo(lineBytes)) throw new InputError('must be a power of two', [...path, 'lineBytes']);
  if (!Number.isInteger(beats) || columns % beats !== 0) {
    const message = `a line would take ${beats} of a row's ${columns} columns in each channel, which must be a whole divisor; change it`;
    throw new InputError(message, [...path, 'lineBytes']);
  }
  if (hasTraffic && llc.sets % (lineBytes / LINE_BYTES) !== 0) {
    const message = `the same cache in ${lineBytes} B lines needs llc.sets to be a multiple of ${lineBytes / LINE_BYTES}`;
    throw new InputError(message, [...path, 'lineBytes']);
  }
}
