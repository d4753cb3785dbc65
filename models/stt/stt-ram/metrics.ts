import { chanceMetric, higherIsBetter, lowerIsBetter, neitherIsBetter } from '../../../shared/declare.js';
import type { Metric } from '../../../shared/model.js';

const chance = (label: string, better: Metric['better'] = 'lower'): Metric => chanceMetric(label, better);
const perRead = (label: string, unit = 'events'): Metric => lowerIsBetter(`${label} per read`, unit);

/** These follow a word through its write interval, and the array through its mission. */
export const CHAIN_METRICS = {
  intervalFailure: chance("chance that a word's write interval has a failed read"),
  intervalDue: chance("chance that a write interval's first failed read is detected", 'neither'),
  intervalSdc: chance("chance that a write interval's first failed read is silent"),
  failureProbability: chance('chance that the array has a failed read in the mission'),
  mttfHours: higherIsBetter("mean time to the array's first failed read", 'hours'),
  due: neitherIsBetter('write intervals ended by a detected error in the mission', 'events'),
  sdc: lowerIsBetter('write intervals ended by a silent corruption in the mission', 'events'),
  restoresPerRead: perRead('restores'),
  correctedPerRead: perRead('corrected bits', 'bits'),
  writePulsesPerRead: perRead('pulses of writes, restores and retries'),
  energyPerReadPicojoules: perRead('energy of all reads and writes', 'pJ'),
} satisfies Record<string, Metric>;

/** These are means over the cells of a nominal die. */
export const CELL_METRICS = {
  disturbPerRead: chance('chance that a read flips a vulnerable cell'),
  senseError: chance('chance that a cell is misread'),
  writeError: chance('chance that a cell fails to switch, after all retries'),
  retentionError: chance('chance that an idle cell flips in the mission'),
  bitError: chance('bit error from disturb and sensing after the longest run of reads with no restore'),
  lastReadFailure: chance('chance that one read fails at that bit error'),
  bestReadCurrent: neitherIsBetter('read current with the least bit error', 'ratio'),
  correctableBits: neitherIsBetter('bits that the code corrects', 'bits'),
  checkBits: lowerIsBetter('check bits in a word', 'bits'),
} satisfies Record<string, Metric>;

export type ChainMetric = keyof typeof CHAIN_METRICS;
export type CellMetric = keyof typeof CELL_METRICS;

/** These rest on the longest run of reads with no restore, which only a built-in policy tells. */
export const OF_UNRESTORED_RUN: readonly string[] = ['bitError', 'lastReadFailure', 'bestReadCurrent'];
