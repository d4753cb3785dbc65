import type { Metric } from '../../../shared/model.js';

const chance = (label: string, better: Metric['better'] = 'lower'): Metric => ({ label, unit: 'probability', better });
const amount = (label: string, unit: string): Metric => ({ label, unit, better: 'lower' });

export const METRICS = {
  weakRate: chance('share of cells that are weak'),
  wordFailure: chance("chance that a word's read fails in the real decoder"),
  wordDue: chance("chance that a word's read is a detected error", 'neither'),
  wordSdc: chance("chance that a word's read is a silent corruption"),
  guaranteedFailure: chance("chance that a word's read is beyond what the code's distance guarantees"),
  publishedFailure: chance("chance that a word's read fails, by the published formula"),
  failingWords: amount('words of the stack that fail in one read of each', 'words'),
  overflowProbability: chance('chance that a new stack overflows a table or module'),
  yield: chance('share of stacks with no failing word and no overflow', 'higher'),
  tableWords: amount('words listed in the tables of positions', 'words'),
  virtualRepairWords: amount('words held in virtual repair', 'words'),
  tableBits: amount('size of the tables of positions', 'bits'),
  virtualRepairBits: amount('size of the virtual repair memory', 'bits'),
  storedPositionShare: amount('share of flagged cells whose position is stored', 'share'),
  wordError: chance('chance that a word is read with an error'),
  readCycles: amount('mean time to check and decode a read', 'cycles'),
  decoderBlocking: chance("chance that a word finds the shared decoder's queue full"),
  mttfHours: { label: 'mean time until a word can fail', unit: 'hours', better: 'higher' },
  failureProbability: chance('chance that a word can fail within the mission'),
  promotions: { label: 'promotions before the first failure', unit: 'events', better: 'neither' },
} satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;

/** These follow a stack through its life, as new weak cells arrive. */
export const FIELD_METRICS: readonly string[] = ['mttfHours', 'failureProbability', 'promotions'];
