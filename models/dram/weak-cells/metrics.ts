import { chanceMetric, higherIsBetter, lowerIsBetter, neitherIsBetter } from '../../../shared/declare.js';
import type { Metric } from '../../../shared/model.js';

export const METRICS = {
  weakRate: chanceMetric('share of cells that are weak', 'lower'),
  wordFailure: chanceMetric("chance that a word's read fails in the real decoder", 'lower'),
  wordDue: chanceMetric("chance that a word's read is a detected error", 'neither'),
  wordSdc: chanceMetric("chance that a word's read is a silent corruption", 'lower'),
  guaranteedFailure: chanceMetric("chance that a word's read is beyond what the code's distance guarantees", 'lower'),
  publishedFailure: chanceMetric("chance that a word's read fails, by the published formula", 'lower'),
  failingWords: lowerIsBetter('words of the stack that fail in one read of each', 'words'),
  overflowProbability: chanceMetric('chance that a new stack overflows a table or module', 'lower'),
  yield: chanceMetric('share of stacks with no failing word and no overflow', 'higher'),
  tableWords: lowerIsBetter('words listed in the tables of positions', 'words'),
  virtualRepairWords: lowerIsBetter('words held in virtual repair', 'words'),
  tableBits: lowerIsBetter('size of the tables of positions', 'bits'),
  virtualRepairBits: lowerIsBetter('size of the virtual repair memory', 'bits'),
  storedPositionShare: lowerIsBetter('share of flagged cells whose position is stored', 'share'),
  wordError: chanceMetric('chance that a word is read with an error', 'lower'),
  readCycles: lowerIsBetter('mean time to check and decode a read', 'cycles'),
  decoderBlocking: chanceMetric("chance that a word finds the shared decoder's queue full", 'lower'),
  mttfHours: higherIsBetter('mean time until a word can fail', 'hours'),
  failureProbability: chanceMetric('chance that a word can fail within the mission', 'lower'),
  promotions: neitherIsBetter('promotions before the first failure', 'events'),
} satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;

/** These follow a stack through its life, as new weak cells arrive. */
export const FIELD_METRICS: readonly string[] = ['mttfHours', 'failureProbability', 'promotions'];
