import type { Metric } from '../../../shared/model.js';

const chance = (label: string, better: Metric['better'] = 'lower'): Metric => ({ label, unit: 'probability', better });
const perRead = (label: string, unit = 'events'): Metric => ({ label: `${label} per read`, unit, better: 'lower' });

/** These follow a word through its write interval, and the array through its mission. */
export const CHAIN_METRICS = {
  intervalFailure: chance("chance that a word's write interval has a failed read"),
  intervalDue: chance("chance that a write interval's first failed read is detected", 'neither'),
  intervalSdc: chance("chance that a write interval's first failed read is silent"),
  failureProbability: chance('chance that the array has a failed read in the mission'),
  mttfHours: { label: "mean time to the array's first failed read", unit: 'hours', better: 'higher' },
  due: { label: 'write intervals ended by a detected error in the mission', unit: 'events', better: 'neither' },
  sdc: { label: 'write intervals ended by a silent corruption in the mission', unit: 'events', better: 'lower' },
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
  bestReadCurrent: { label: 'read current with the least bit error', unit: 'ratio', better: 'neither' },
  correctableBits: { label: 'bits that the code corrects', unit: 'bits', better: 'neither' },
  checkBits: { label: 'check bits in a word', unit: 'bits', better: 'lower' },
} satisfies Record<string, Metric>;

export type ChainMetric = keyof typeof CHAIN_METRICS;
export type CellMetric = keyof typeof CELL_METRICS;
