import { chanceMetric, higherIsBetter, lowerIsBetter, neitherIsBetter } from '../../../shared/declare.js';

export const MEMORY_METRICS = {
  yield: chanceMetric('share of memories whose critical region has no hole', 'higher'),
  capacityLost: lowerIsBetter('share of pages retired', 'share'),
  freeBlocks: neitherIsBetter('free buddy blocks of exactly blockOrder', 'blocks'),
  contiguousShare: higherIsBetter('share of memory in free blocks of at least blockOrder', 'share'),
  longestCleanRun: higherIsBetter('longest run of good pages', 'pages'),
  capacityRegained: higherIsBetter('share of memory regained as compressed data', 'share'),
};

export const REMAP_METRICS = {
  overflowProbability: chanceMetric('chance that the remap table cannot be built', 'lower'),
  lookupCycles: lowerIsBetter('mean look-up over all pages', 'cycles'),
  missCycles: lowerIsBetter('mean look-up that misses, over all slots', 'cycles'),
  worstLookupCycles: lowerIsBetter('longest look-up in a memory', 'cycles'),
  misdirectedPages: lowerIsBetter('pages that the table sends to the wrong place', 'pages'),
  tableBytes: lowerIsBetter('size of the remap table', 'bytes'),
};

export const SWAP_METRICS = {
  objectFailure: chanceMetric("chance that a swapped page's read fails", 'lower'),
  objectDue: chanceMetric("chance that a swapped page's read is a detected error", 'neither'),
  objectSdc: chanceMetric("chance that a swapped page's read is a silent corruption", 'lower'),
  decodedShare: chanceMetric('share of swap reads that run the BCH decoder', 'lower'),
  readMicroseconds: lowerIsBetter('mean time to check a swapped page', 'µs'),
  writeMicroseconds: lowerIsBetter('mean time to protect a swapped page', 'µs'),
  breakEvenShare: chanceMetric('decodedShare above which the CRC no longer saves time', 'neither'),
};
