import type { Metric } from '../../../shared/model.js';

const metric = (label: string, unit: string, better: Metric['better'] = 'lower'): Metric => ({ label, unit, better });

export const MEMORY_METRICS = {
  yield: metric('share of memories whose critical region has no hole', 'probability', 'higher'),
  capacityLost: metric('share of pages retired', 'share'),
  freeBlocks: metric('free buddy blocks of exactly blockOrder', 'blocks', 'neither'),
  contiguousShare: metric('share of memory in free blocks of at least blockOrder', 'share', 'higher'),
  longestCleanRun: metric('longest run of good pages', 'pages', 'higher'),
  capacityRegained: metric('share of memory regained as compressed data', 'share', 'higher'),
};

export const REMAP_METRICS = {
  overflowProbability: metric('chance that the remap table cannot be built', 'probability'),
  lookupCycles: metric('mean look-up over all pages', 'cycles'),
  missCycles: metric('mean look-up that misses, over all slots', 'cycles'),
  worstLookupCycles: metric('longest look-up in a memory', 'cycles'),
  misdirectedPages: metric('pages that the table sends to the wrong place', 'pages'),
  tableBytes: metric('size of the remap table', 'bytes'),
};

export const SWAP_METRICS = {
  objectFailure: metric("chance that a swapped page's read fails", 'probability'),
  objectDue: metric("chance that a swapped page's read is a detected error", 'probability', 'neither'),
  objectSdc: metric("chance that a swapped page's read is a silent corruption", 'probability'),
  decodedShare: metric('share of swap reads that run the BCH decoder', 'probability'),
  readMicroseconds: metric('mean time to check a swapped page', 'µs'),
  writeMicroseconds: metric('mean time to protect a swapped page', 'µs'),
  breakEvenShare: metric('decodedShare above which the CRC no longer saves time', 'probability', 'neither'),
};
