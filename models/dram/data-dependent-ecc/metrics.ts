import type { Metric } from '../../../shared/model.js';

const words = (label: string): Metric => ({ label, unit: 'words', better: 'lower' });

export const METRICS = {
  pages: { label: 'pages of user data that fit', unit: 'pages', better: 'higher' },
  capacityGain: { label: "pages gained over the mapping table's code everywhere", unit: 'share', better: 'higher' },
  efficiency: { label: 'share of cells that are not checks', unit: 'share', better: 'higher' },
  effectiveDensity: { label: 'data in an area over that of an unscaled memory', unit: 'ratio', better: 'higher' },
  tableCorrectableBits: { label: "bits that the mapping table's code corrects", unit: 'bits', better: 'neither' },
  correctableBits: { label: 'bits that the strongest code of user data corrects', unit: 'bits', better: 'neither' },
  wordFailure: {
    label: 'chance of a failed read in the worst word with no copy',
    unit: 'probability',
    better: 'lower',
  },
  yield: { label: 'chance that no word without a copy has a failed read', unit: 'probability', better: 'higher' },
  failingWords: words('words with a failed read and no copy'),
  misses: words('clean words with a detected failure'),
  sdc: words('words of any class with a silent corruption'),
} satisfies Record<string, Metric>;
