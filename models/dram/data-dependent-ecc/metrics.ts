import { higherIsBetter, lowerIsBetter, neitherIsBetter } from '../../../shared/declare.js';
import type { Metric } from '../../../shared/model.js';

export const METRICS = {
  pages: higherIsBetter('pages of user data that fit', 'pages'),
  capacityGain: higherIsBetter("pages gained over the mapping table's code everywhere", 'share'),
  efficiency: higherIsBetter('share of cells that are not checks', 'share'),
  effectiveDensity: higherIsBetter('data in an area over that of an unscaled memory', 'ratio'),
  tableCorrectableBits: neitherIsBetter("bits that the mapping table's code corrects", 'bits'),
  correctableBits: neitherIsBetter('bits that the strongest code of user data corrects', 'bits'),
  wordFailure: lowerIsBetter('chance of a failed read in the worst word with no copy', 'probability'),
  yield: higherIsBetter('chance that no word without a copy has a failed read', 'probability'),
  failingWords: lowerIsBetter('words with a failed read and no copy', 'words'),
  misses: lowerIsBetter('clean words with a detected failure', 'words'),
  sdc: lowerIsBetter('words of any class with a silent corruption', 'words'),
} satisfies Record<string, Metric>;
