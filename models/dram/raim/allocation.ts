/** Which data have parity, and where in the channels they lie. */
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { LINE_BYTES } from '../../parts/cache/geometry.js';
import type { Frames } from './frames.js';
import type { Params, Scheme } from './schema.js';

/** What the results call the memory outside every region. */
export const REST = 'other';

/** The same rows of every bank, rank and channel. */
export interface Zone {
  readonly firstRow: number;
  readonly rows: number;
  readonly hasParity: boolean;
  /** A position in `regions`, or their number for the rest of memory. */
  readonly region: number;
}

export function checkMemory({ regions, columns, burst, devices, width }: Params): void {
  if (columns % burst !== 0)
    throw new InputError(`a row must hold whole lines; use a multiple of burst (${burst})`, ['params', 'columns']);
  if (devices * width * burst < 8 * LINE_BYTES) {
    const message = `${devices} x${width} devices with a burst of ${burst} cannot hold a 64 B line; raise one of them`;
    throw new InputError(message, ['params', 'devices']);
  }
  regions.forEach(({ name, from, size }, index) => {
    const earlier = regions.slice(0, index);
    const path = ['params', 'regions', index];
    if (name === REST || earlier.some((other) => other.name === name))
      throw new InputError(`the name "${name}" is taken; choose another`, [...path, 'name']);
    if (size === 0) throw new InputError('must be above 0', [...path, 'size']);
    const overlapped = earlier.find((other) => other.from < from + size && from < other.from + other.size);
    if (overlapped) throw new InputError(`overlaps region "${overlapped.name}"; move or shrink one of them`, path);
  });
}

/** The lines that one row number spans in a channel. */
export function linesPerRowNumber({ ranks, banks, columns, burst }: Params): number {
  return (ranks * banks * columns) / burst;
}

/** Regions lie one after another from row 0, each rounded up to whole rows and stripes. `path` is the scheme's. */
export function zonesOf(scheme: Scheme, params: Params, frames: Frames, path: CampaignPath): Zone[] {
  const protect = scheme.kind === 'raim-5' ? scheme.protect : Number(scheme.kind === 'raim-3');
  checkProtect(protect, params, [...path, 'protect']);
  const { regions, rows, dataChannels } = params;
  const rowLines = linesPerRowNumber(params);
  const step = frames.periodIn(rowLines);
  const zones: Zone[] = [];
  let firstRow = 0;
  const add = (wanted: number, hasParity: boolean, region: number): void => {
    if (wanted > 0) zones.push({ firstRow, rows: wanted, hasParity, region });
    firstRow += wanted;
  };
  regions.forEach(({ name, size }, region) => {
    const hasParity = typeof protect === 'number' ? protect === 1 : protect.includes(name);
    const bytesPerRow = LINE_BYTES * rowLines * (hasParity ? dataChannels : dataChannels + 1);
    add(step * Math.ceil(size / bytesPerRow / step), hasParity, region);
  });
  if (firstRow > rows) {
    const message = `under this scheme the regions need ${firstRow} rows, and a bank has ${rows}; shrink them or raise rows`;
    throw new InputError(message, path);
  }
  const share = typeof protect === 'number' ? protect : 0;
  const rowShare = (share * (dataChannels + 1)) / (dataChannels + share);
  add(Math.min(rows - firstRow, step * Math.ceil((rowShare * rows) / step)), true, regions.length);
  add(rows - firstRow, false, regions.length);
  return zones;
}

/** Parity lines over data lines. */
export function parityShare(zones: readonly Zone[], { dataChannels, rows }: Params): number {
  const parityRows = sum(zones.map((zone) => (zone.hasParity ? zone.rows : 0)));
  return parityRows / ((dataChannels + 1) * rows - parityRows);
}

function checkProtect(protect: number | readonly string[], { regions }: Params, path: CampaignPath): void {
  const names = regions.map(({ name }) => name);
  if (typeof protect === 'number') {
    if (names.length === 0 || Number.isInteger(protect)) return;
    throw new InputError('a share does not say which regions have parity; list their names, or give 0 or 1', path);
  }
  protect.forEach((name, index) => {
    if (names.includes(name)) return;
    if (names.length === 0) throw new InputError('there are no regions; define them in params.regions', path);
    throw new InputError(`no region is called "${name}"; use one of ${names.join(', ')}`, [...path, index]);
  });
}
