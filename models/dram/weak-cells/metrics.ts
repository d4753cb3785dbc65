import { chanceMetric, higherIsBetter, lowerIsBetter, neitherIsBetter } from '../../../shared/declare.js';
import type { Metric } from '../../../shared/model.js';

const chance = (label: string, better: Metric['better'] = 'lower'): Metric => chanceMetric(label, better);

export const METRICS = {
  weakRate: chance('share of cells that are weak'),
  wordFailure: chance("chance that a word's read fails in the real decoder"),
  wordDue: chance("chance that a word's read is a detected error", 'neither'),
  wordSdc: chance("chance that a word's read is a silent corruption"),
  guaranteedFailure: chance("chance that a word's read is beyond what the code's distance guarantees"),
  publishedFailure: chance("chance that a word's read fails, by the published formula"),
  failingWords: lowerIsBetter('words of the stack that fail in one read of each', 'words'),
  overflowProbability: chance('chance that a new stack overflows a table or module'),
  yield: chance('share of stacks with no failing word and no overflow', 'higher'),
  tableWords: lowerIsBetter('words listed in the tables of positions', 'words'),
  virtualRepairWords: lowerIsBetter('words held in virtual repair', 'words'),
  tableBits: lowerIsBetter('size of the tables of positions', 'bits'),
  virtualRepairBits: lowerIsBetter('size of the virtual repair memory', 'bits'),
  storedPositionShare: lowerIsBetter('share of flagged cells whose position is stored', 'share'),
  wordError: chance('chance that a word is read with an error'),
  readCycles: lowerIsBetter('mean time to check and decode a read', 'cycles'),
  decoderBlocking: chance("chance that a word finds the shared decoder's queue full"),
  mttfHours: higherIsBetter('mean time until a word can fail', 'hours'),
  failureProbability: chance('chance that a word can fail within the mission'),
  promotions: neitherIsBetter('promotions before the first failure', 'events'),
} satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;

/** These follow a stack through its life, as new weak cells arrive. */
export const FIELD_METRICS: readonly string[] = ['mttfHours', 'failureProbability', 'promotions'];
