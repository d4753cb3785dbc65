import type { Random } from '../../../../shared/random/random.js';
import { SparseWord } from '../../../parts/codes/sparse-word.js';
import { MOST_MARKED, type WordClass } from '../cells.js';

/** The positions of one word's flagged cells and of its wrong ones. */
export class WordPattern {
  readonly flags = new SparseWord(MOST_MARKED);
  readonly errors = new SparseWord(MOST_MARKED);

  draw(random: Random, length: number, { flagged, wrongFlagged, wrongUnflagged }: WordClass): this {
    const [flags, errors] = [this.flags.clear(), this.errors.clear()];
    for (let placed = 0; placed < flagged + wrongUnflagged;) {
      const position = random.below(length);
      if (flags.indexOf(position) >= 0 || errors.indexOf(position) >= 0) continue;
      if (placed < flagged) flags.push(position);
      if (placed < wrongFlagged || placed >= flagged) errors.push(position);
      placed++;
    }
    return this;
  }

  /** Becomes the first `length` cells of a longer word. */
  cut(longer: WordPattern, length: number): this {
    keepBelow(longer.flags, length, this.flags);
    keepBelow(longer.errors, length, this.errors);
    return this;
  }

  describe(): string {
    const listed = ({ positions, count }: SparseWord): string => positions.slice(0, count).sort().join(', ') || 'none';
    return `flagged cells: ${listed(this.flags)}; wrong cells: ${listed(this.errors)}`;
  }
}

function keepBelow({ positions, count }: SparseWord, length: number, kept: SparseWord): void {
  kept.clear();
  for (let index = 0; index < count; index++) if (positions[index] < length) kept.push(positions[index]);
}
